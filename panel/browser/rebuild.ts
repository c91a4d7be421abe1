import type { Jobs, Outcome } from '../../src/rebuild/worker';

/** A large frame's pipelines can take many seconds to compile. */
const LONGEST_MS = 60_000;

/** Runs a job in a new worker, on the panel's own WebGPU, which answers even while the page is paused. */
export function runInWorker<Name extends keyof Jobs>(
  name: Name,
  recipe: string,
  request: Jobs[Name]['request'],
  signal?: AbortSignal,
): Promise<Outcome<Jobs[Name]['answer']>> {
  const worker = new Worker('/panel/rebuild-worker.js');
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Outcome<Jobs[Name]['answer']>>((resolve) => {
    timer = setTimeout(() => resolve({ whyNot: 'making its calls again took more than a minute' }), LONGEST_MS);
    signal?.addEventListener('abort', () => resolve({ whyNot: 'it is no longer wanted' }));
    worker.onmessage = ({ data }: MessageEvent<Outcome<Jobs[Name]['answer']>>) => resolve(data);
    worker.onerror = () => resolve({ whyNot: 'the panel could not start its worker' });
    worker.postMessage({ name, recipe, request });
  }).finally(() => {
    clearTimeout(timer);
    worker.terminate();
  });
}

import type { Downward } from '../transport/endpoint';
import { HOOK_URL } from '../transport/hook-url';
import { URL } from './builtins';

/** What the hook is called with when it runs as the first script of a worker. */
export interface WorkerStart {
  url: string;
  module: boolean;
  state: Downward | null;
}

/** The hook's own outermost function, whose source is all of the hook. */
export type Hook = (start: WorkerStart) => void;

export const scriptUrl = (text: string): string =>
  URL.createObjectURL(new globalThis.Blob([text], { type: 'text/javascript' }));

/** Object URLs, of which the first is the worker's script: it runs the hook, and then the page's script. */
export function createBootstrap(hook: Hook, start: WorkerStart): [string, ...string[]] {
  const source = Function.prototype.toString.call(hook);
  const prelude = scriptUrl(`(${source})(${JSON.stringify(start)});\n//# sourceURL=${HOOK_URL}\n`);
  if (!start.module) return [prelude];
  // Static imports, so that the first message waits for the page's module just as long as it would have.
  return [scriptUrl(`import ${JSON.stringify(prelude)};\nimport ${JSON.stringify(start.url)};\n`), prelude];
}

/** The classic script for a page or a worker. Running it starts recording. */
import { attach } from '../instrument';
import { Object, TypeError } from '../instrument/platform/builtins';
import { Explainer } from '../page/explainer';
import { joinPanel } from '../page/join-panel';
import type { Settings } from '../protocol/messages';
import type { Problem } from '../report/types';
import { checkExplainOptions, type ExplainOptions } from './options';

if (!Object.hasOwn(globalThis, 'webgpuErrors')) {
  const client = attach();
  const explainer = new Explainer(client);
  let mode: Settings['mode'] = 'recording';

  const checkMode = (wanted: Settings['mode']): void => {
    if (wanted === 'recording') return;
    throw new TypeError(`WebGPU Errors: "explain" needs the mode 'recording', since no other mode sees draws.`);
  };

  const webgpuErrors = {
    report: () => explainer.report(),
    configure(settings: Partial<Settings> = {}) {
      if (settings.explain === true) checkMode(settings.mode ?? mode);
      client.configure(settings);
      mode = settings.mode ?? mode;
      if (settings.explain) explainer.explainFirstFrames();
    },
    async explain(options?: ExplainOptions) {
      const { timeout, signal, onProgress } = checkExplainOptions(options);
      checkMode(mode);
      return await explainer.explain(timeout, signal, onProgress);
    },
    onProblem: (listener: (problem: Problem) => void) => client.onProblem((problem) => listener(problem)),
  };
  Object.assign(globalThis, { webgpuErrors });
  joinPanel(attach, { announce: true });
}

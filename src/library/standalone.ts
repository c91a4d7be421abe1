/** The classic script for a page or a worker. Running it starts recording. */
import { attach } from '../instrument';
import { Object } from '../instrument/platform/builtins';
import { joinPanel } from '../page/join-panel';
import type { Settings } from '../protocol/messages';
import type { Problem } from '../report/types';

if (!Object.hasOwn(globalThis, 'webgpuErrors')) {
  const client = attach();
  const webgpuErrors = {
    report: () => client.report(),
    configure: (settings: Partial<Settings> = {}) => client.configure(settings),
    onProblem: (listener: (problem: Problem) => void) => client.onProblem((problem) => listener(problem)),
  };
  Object.assign(globalThis, { webgpuErrors });
  joinPanel(attach, { announce: true });
}

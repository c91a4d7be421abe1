import { Blob, Function, stringify, URL } from '../../instrument/platform/builtins';
import type { Downward } from '../transport/endpoint';
import { RECORDER_URL } from '../hook/script-urls';

/** What the recorder script is called with when it runs as the first script of a worker. */
export interface WorkerStart {
  url: string;
  module: boolean;
  state: Downward | null;
}

/** The recorder script's outermost function, whose source is all of that script. */
export type RecorderScript = (start: WorkerStart) => void;

export const scriptUrl = (text: string): string => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));

/** Object URLs, of which the first is the worker's script: it runs the recorder, and then the page's script. */
export function createBootstrap(script: RecorderScript, start: WorkerStart): [string, ...string[]] {
  const source = Function.prototype.toString.call(script);
  const prelude = scriptUrl(`(${source})(${stringify(start)});\n//# sourceURL=${RECORDER_URL}\n`);
  if (!start.module) return [prelude];
  // Static imports, so that the first message waits for the page's module just as long as it would have.
  return [scriptUrl(`import ${stringify(prelude)};\nimport ${stringify(start.url)};\n`), prelude];
}

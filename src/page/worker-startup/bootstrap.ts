/** The bootstrap is the script that a recorded worker starts from: it runs the recorder, and then the page's script. */
import { Blob, Function, stringify, URL } from '../../instrument/platform/builtins';
import { RECORDER_URL } from '../hook/script-urls';
import type { ToEndpoint } from '../transport/endpoint';

/** What the recorder script is called with when it runs as the first script of a worker. */
export interface WorkerStart {
  /** The script that the page asked for. */
  url: string;
  module: boolean;
  settings: ToEndpoint | null;
}

/** The recorder script's outermost function, whose source text is the whole recorder. */
export type RecorderScript = (start: WorkerStart) => void;

/** The build replaces this text with the comment that puts a worker's recorder on the ignore list. */
export const IGNORE_LIST_PLACEHOLDER = '// ignore list';

export const scriptUrl = (text: string): string => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));

/** Gives object URLs, all of which the caller must revoke. The first is the one to start the worker from. */
export function createBootstrap(script: RecorderScript, start: WorkerStart): [string, ...string[]] {
  const source = Function.prototype.toString.call(script);
  const prelude = scriptUrl(
    `(${source})(${stringify(start)});\n${IGNORE_LIST_PLACEHOLDER}\n//# sourceURL=${RECORDER_URL}\n`,
  );
  if (!start.module) return [prelude];
  // With static imports, the browser holds the first message until the page's module has run, as it does natively.
  return [scriptUrl(`import ${stringify(prelude)};\nimport ${stringify(start.url)};\n`), prelude];
}

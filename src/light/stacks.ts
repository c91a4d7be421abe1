/** A short form of `platform/parse-stack.ts`, for which the entry has no room. A test compares the two. */
import { withErrorSetting, type Captured } from '../instrument/platform/capture-stack';
import type { Location } from '../report/types';
import { String } from './builtins';

/**
 * V8's `at async name (url:1:2)` or Firefox's `cause*name@url:1:2`, where both name and URL may hold an `@`. In evaluated
 * code V8 has `eval at …, ` before the URL. In Wasm both have a byte offset for the position.
 */
const FRAME =
  /^(?: +at (async )?(?:(?=.*\)$)(.*?) \((?:eval at .*, )?)?|([^@\n]*\*)?(.*?(?=@[a-z-]+:)|.*?)@)(.*?):(?:(\d+):(\d+)|wasm-function\S+:(0x\w+))\)?$/gm;

/** Formatting a stack costs more than capturing it, so this is left until the call is known to have failed. */
export function framesOf(captured: Captured): Location[] {
  const text = String(withErrorSetting('prepareStackTrace', undefined, () => captured.stack));
  let async: Location['async'];
  return [...text.matchAll(FRAME)].map(([, awaits, name, cause, firefoxName, url, line = 1, column, offset], index) => {
    // The first frame has made the call, whatever has resumed it.
    if (index > 0 && async !== 'scheduled' && (awaits ?? cause)) {
      async = awaits || cause === 'async*' ? 'awaiting' : 'scheduled';
    }
    return {
      url: url!,
      line: +line,
      column: +(column ?? +offset! + 1),
      function: name || firefoxName || undefined,
      async,
    };
  });
}

/** Runs in the bootstrap, before any of the page's code, to find out whether the page's script would be at home here. */
import { Function, origin, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';
import { scriptUrl, type WorkerStart } from './bootstrap';
import { objectionOf } from './policy';

declare function importScripts(...urls: string[]): void;

/** `location` is the worker's own URL, after redirects. `script` is what importScripts must load, if anything. */
export type Verdict = { refused: NativeReason } | { location: string; script: string | null };

const JAVASCRIPT = /^(?:text|application)\/(?:x-)?(?:java|ecma)script\s*(?:;|$)/i;

function get(url: string): XMLHttpRequest {
  const request = new globalThis.XMLHttpRequest();
  request.open('GET', url, false);
  request.send();
  return request;
}

function fails(attempt: () => unknown): boolean {
  try {
    attempt();
    return false;
  } catch {
    return true;
  }
}

/** importScripts would put its own words into a syntax error. */
const parses = (code: string): boolean => !fails(() => Function(code.replace(/^#!/, '//')));

function withEmptyBlob(use: (url: string) => unknown): void {
  const url = scriptUrl('');
  try {
    use(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** No script can read the policy that it inherited, but few policies allow all of these. None touches the network. */
function inheritsPolicy({ module }: WorkerStart): boolean {
  return fails(() => {
    get('data:,');
    withEmptyBlob(get);
    if (!module) importScripts('data:text/javascript,');
    Function('');
  });
}

/** The page's blob would have inherited the same policy, so it only has to load. */
function checkBlob({ url, module }: WorkerStart): Verdict {
  if (module) return { location: url, script: null };
  if (fails(() => withEmptyBlob((empty) => (get(empty), importScripts(empty))))) return { refused: 'csp' };
  // A copy, since the page's URL may be revoked from now on, and its blob may have a type that importScripts refuses.
  const code = get(url).responseText;
  const name = /^\/\/[#@] sourceURL=/m.test(code) ? '' : `\n//# sourceURL=${url}`;
  return { location: url, script: scriptUrl(code + name) };
}

function checkNetwork(start: WorkerStart): Verdict {
  if (inheritsPolicy(start)) return { refused: 'csp' };
  const response = get(start.url);
  const header = (name: string): string => response.getResponseHeader(name) ?? '';
  const objection = objectionOf(header('content-security-policy'));
  if (objection) return { refused: objection };

  const final = new URL(response.responseURL);
  const loads =
    response.status >= 200 &&
    response.status < 300 &&
    final.origin === origin &&
    JAVASCRIPT.test(header('content-type')) &&
    (start.module || parses(response.responseText)) &&
    (!globalThis.crossOriginIsolated || /require-corp|credentialless/.test(header('cross-origin-embedder-policy')));
  // The native worker then fails, or succeeds, in the browser's own way.
  if (!loads) return { refused: 'not-loaded' };
  final.hash = new URL(start.url).hash;
  return { location: final.href, script: start.module ? null : start.url };
}

export function preflight(start: WorkerStart): Verdict {
  try {
    return start.url.startsWith('blob:') ? checkBlob(start) : checkNetwork(start);
  } catch {
    // The script could not be fetched. The native worker then says why.
    return { refused: 'not-loaded' };
  }
}

/**
 * Runs in the bootstrap, before any of the page's code, and checks that the page's script would behave as it does
 * natively.
 */
import { Function, origin, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';
import { scriptUrl, type WorkerStart } from './bootstrap';
import { nativeReasonForPolicy } from './security-policy';

declare function importScripts(...urls: string[]): void;

/** `location` is the worker's own URL, after redirects. `script` is what importScripts must load, if anything. */
export type PreflightResult = { refused: NativeReason } | { location: string; script: string | null };

const JAVASCRIPT = /^(?:text|application)\/(?:x-)?(?:java|ecma)script\s*(?:;|$)/i;

function getSync(url: string): XMLHttpRequest {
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

/** Compiles the code without running it. Throws on a syntax error, and under a policy that forbids `eval`. */
// eslint-disable-next-line @typescript-eslint/no-implied-eval -- The function is never called.
const compile = (code: string): unknown => Function(code);

/** A script with a syntax error must start natively, because importScripts would change the error's message. */
const parses = (code: string): boolean => !fails(() => compile(code.replace(/^#!/, '//')));

function withEmptyBlob(use: (url: string) => unknown): void {
  const url = scriptUrl('');
  try {
    use(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}

/**
 * No script can read the Content Security Policy that it inherited. So this tries several things that few policies
 * allow all of, none of which touches the network.
 */
function inheritsPolicy({ module }: WorkerStart): boolean {
  return fails(() => {
    getSync('data:,');
    withEmptyBlob(getSync);
    if (!module) importScripts('data:text/javascript,');
    compile('');
  });
}

/** A worker from the page's own blob would inherit the same policy as ours does, so the script only has to load. */
function checkBlob({ url, module }: WorkerStart): PreflightResult {
  if (module) return { location: url, script: null };
  if (fails(() => withEmptyBlob((empty) => (getSync(empty), importScripts(empty))))) return { refused: 'csp' };
  // Load a copy: the page may revoke its URL after this check, and its blob may have a type that importScripts refuses.
  const code = getSync(url).responseText;
  const name = /^\/\/[#@] sourceURL=/m.test(code) ? '' : `\n//# sourceURL=${url}`;
  return { location: url, script: scriptUrl(code + name) };
}

function checkNetwork(start: WorkerStart): PreflightResult {
  if (inheritsPolicy(start)) return { refused: 'csp' };
  const response = getSync(start.url);
  const header = (name: string): string => response.getResponseHeader(name) ?? '';
  const reason = nativeReasonForPolicy(header('content-security-policy'));
  if (reason) return { refused: reason };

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

export function preflight(start: WorkerStart): PreflightResult {
  try {
    return start.url.startsWith('blob:') ? checkBlob(start) : checkNetwork(start);
  } catch {
    // The script could not be fetched. The native worker then says why.
    return { refused: 'not-loaded' };
  }
}

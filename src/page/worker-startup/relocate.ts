/** Makes a worker that started from our blob behave as if it had started from the page's URL. */
import { Array, Object, Proxy, String, stringify, Symbol, URL } from '../../instrument/platform/builtins';
import { interceptCalls, interceptConstructor } from '../../instrument/platform/patch';

const LOCATION_PARTS = [
  'href',
  'origin',
  'protocol',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const;

/** Constructors whose first argument is a URL. */
const CONSTRUCTORS = ['Request', 'WebSocket', 'WebSocketStream', 'EventSource', 'Worker'];

const CACHE_METHODS = ['match', 'matchAll', 'add', 'put', 'delete', 'keys'];

const CSS_URL = /url\(\s*(["']?)(.*?)\1\s*\)/g;

function showLocation(url: URL): void {
  const prototype = Object.getPrototypeOf(location) as object;
  for (const part of LOCATION_PARTS) Object.defineProperty(prototype, part, { get: () => url[part] });
  interceptCalls(prototype, 'toString', () => url.href);
}

function resolveAgainst(base: URL): void {
  const NativeRequest = globalThis.Request;

  function resolve(input: unknown): unknown {
    if (input === undefined || typeof input === 'symbol' || input instanceof NativeRequest) return input;
    const text = String(input);
    // An invalid URL is passed on, so that the page gets the browser's own error.
    return URL.canParse(text, base) ? new URL(text, base).href : text;
  }

  const resolveArgument = (index: number) => (args: unknown[]) =>
    args.map((arg, i) => (i === index ? resolve(arg) : arg));

  const rewrite = (object: object | undefined, key: string, change: (args: unknown[]) => unknown[]): unknown =>
    interceptCalls(object, key, (native, self, args) => native(self, change(args)));

  /** A worker from a blob sends no referrer, so `fetch` is given the one that it would have sent natively. */
  function withReferrer(args: unknown[]): unknown[] {
    const [input, init = {}] = args;
    if (args.length === 0 || input instanceof NativeRequest || typeof init !== 'object') return args;
    const get = (_: object, key: PropertyKey): unknown =>
      (init as Record<PropertyKey, unknown> | null)?.[key] ?? (key === 'referrer' ? base.href : undefined);
    return [input, new Proxy({}, { get })];
  }

  rewrite(globalThis, 'fetch', (args) => withReferrer(resolveArgument(0)(args)));
  rewrite(globalThis, 'importScripts', (args) => args.map(resolve));
  rewrite(globalThis.XMLHttpRequest.prototype, 'open', resolveArgument(1));
  rewrite(globalThis.Response, 'redirect', resolveArgument(0));
  rewrite(globalThis.CacheStorage?.prototype, 'match', resolveArgument(0));
  for (const method of CACHE_METHODS) rewrite(globalThis.Cache?.prototype, method, resolveArgument(0));
  rewrite(globalThis.Cache?.prototype, 'addAll', (args) =>
    args.map((list) =>
      list && typeof list === 'object' && Symbol.iterator in list
        ? Array.from(list as Iterable<unknown>, resolve)
        : list,
    ),
  );

  for (const name of CONSTRUCTORS) interceptConstructor(name, (construct, args) => construct(resolveArgument(0)(args)));
  interceptConstructor('FontFace', (construct, args) =>
    construct(
      args.map((arg, i) =>
        i === 1 && typeof arg === 'string'
          ? arg.replace(CSS_URL, (_, __, url) => `url(${stringify(resolve(url))})`)
          : arg,
      ),
    ),
  );
}

/** import() and import.meta need no patch, since they resolve against the URL of the script that uses them. */
export function relocate(href: string): void {
  const url = new URL(href);
  showLocation(url);
  // Relative URLs do not work against a blob URL, so a worker from the page's own blob already behaves as ours does.
  if (url.protocol !== 'blob:') resolveAgainst(url);
}

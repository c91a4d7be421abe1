/**
 * The only file that uses `chrome.*`, which both browsers have. All other code imports `browser` from
 * webextension-polyfill.
 */

/**
 * For the relay. It runs in every frame of every page, where loading the polyfill would cost each page load too much
 * (docs/performance.md). Undefined, or without an `id`, once the extension has been updated or disabled.
 */
export const relayRuntime = (): typeof chrome.runtime | undefined => chrome.runtime;

export type RelayPort = chrome.runtime.Port;

export type InspectedWindow = typeof chrome.devtools.inspectedWindow;

/**
 * The API with callbacks, of the given extension page. The promise of `browser.devtools.inspectedWindow.eval` does not
 * mean the same everywhere: Firefox and the polyfill resolve to `[result, failure]`, while a Chromium that has a
 * `browser` of its own, such as 156, resolves to the bare result, and rejects on a failure.
 */
export const inspectedWindowOf = (page: Window): InspectedWindow =>
  (page as Window & typeof globalThis).chrome.devtools.inspectedWindow;

/** Only Chromium's devtools have, or need, the functions below. */
export const hasChromiumDevtools = (): boolean => typeof chrome.devtools.inspectedWindow.getResources === 'function';

export type LoadedResource = chrome.devtools.inspectedWindow.Resource & { type?: string };

export const getResources = (): Promise<LoadedResource[]> =>
  new Promise((resolve) => chrome.devtools.inspectedWindow.getResources(resolve));

/** What the tab has asked for with GET since devtools were opened or the page was loaded. */
export const requestedUrls = (): Promise<string[]> =>
  new Promise((resolve) =>
    chrome.devtools.network.getHAR(({ entries }) =>
      resolve(entries.filter(({ request }) => request.method === 'GET').map(({ request }) => request.url)),
    ),
  );

/** The names of the headers with which the tab last got this URL, in lower case. Null if it is not in the network log. */
export const responseHeaderNames = (url: string): Promise<string[] | null> =>
  new Promise((resolve) =>
    chrome.devtools.network.getHAR(({ entries }) => {
      const headers = entries.findLast(({ request }) => request.url === url)?.response.headers;
      resolve(headers?.map(({ name }) => name.toLowerCase()) ?? null);
    }),
  );

/** `line` and `column` start at 0. Resolves to false if devtools do not know the file. */
export const openResource = (url: string, line: number, column: number): Promise<boolean> =>
  new Promise((resolve) =>
    chrome.devtools.panels.openResource(url, line, column, (status?: { isError?: boolean }) =>
      resolve(!status?.isError),
    ),
  );

export const setThemeChangeHandler = (handler: (themeName: string) => void): void =>
  chrome.devtools.panels.setThemeChangeHandler?.(handler);

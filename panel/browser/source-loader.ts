import browser from 'webextension-polyfill';
import { requestedUrls, responseHeaderNames } from '../../src/extension/chrome';
import type { ReadIframe } from '../../src/protocol/routes';
import type { Loader, Resource } from '../../src/report/source-maps';
import { loadedUrls } from '../../src/report/source-maps/loaded-urls';
import type { SendingDocument } from './connection';
import { evaluate, knownResources, loadedResource } from './inspected-page';
import { IS_CHROMIUM } from './inspected-window';
import { fetchInPage, type PageState } from './page-fetch';

/** Limits for one document or worker, whose stacks can name any number of URLs, real or forged. */
export const SOURCE_LIMITS = { files: 5_000, characters: 256 * 1_048_576 };

const PARALLEL_LOADS = 4;

/** The URLs that a document and its workers may have loaded. Only Chromium's devtools know those of workers and frames. */
export async function listSources({ top, url }: SendingDocument): Promise<string[]> {
  const own = await evaluate(loadedUrls, [], top || !IS_CHROMIUM ? undefined : url).catch(() => []);
  const scripts = IS_CHROMIUM ? [...(await knownResources()).values()].filter(({ type }) => type === 'script') : [];
  const known = [...scripts.map((script) => script.url), ...(IS_CHROMIUM ? await requestedUrls() : [])];
  // Devtools list those of the whole tab, and one frame must not have the page request another's files.
  const isOfOrigin = (each: string): boolean =>
    URL.canParse(each) && URL.canParse(url) && new URL(each).origin === new URL(url).origin;
  return [...known.filter(isOfOrigin), ...(Array.isArray(own) ? own.filter((each) => typeof each === 'string') : [])];
}

/** The HTML of a srcdoc or blob iframe, from that iframe itself. Null if it cannot be had. */
export async function readIframe({ document }: SendingDocument): Promise<string | null> {
  const request: ReadIframe = { type: 'read-iframe', tabId: browser.devtools.inspectedWindow.tabId, document };
  const text: unknown = await browser.runtime.sendMessage(request).catch(() => null);
  return typeof text === 'string' ? text : null;
}

/** Reads scripts and source maps from devtools or through the page. The extension itself never fetches. */
export function sourceLoader(sender: SendingDocument, page: PageState): Loader {
  const queues: Promise<unknown>[] = [];
  let files = 0;
  let characters = 0;

  async function load(url: string): Promise<Resource> {
    if (page.left()) throw new Error('the tab has left that page');
    if (characters > SOURCE_LIMITS.characters) throw new Error('too much source has been loaded');
    const loaded = await loadedResource(url);
    if (!loaded) {
      const own = url === sender.url && url.startsWith('blob:') ? await readIframe(sender) : null;
      return own === null ? fetchInPage(url, sender, page) : { text: own };
    }
    if (!loaded.isScript || loaded.text.includes('sourceMappingURL=')) return loaded;
    // A paused page makes no request, but the network log may show that none is needed.
    const headers = page.paused() ? await responseHeaderNames(url) : null;
    if (headers && !headers.some((name) => name.endsWith('sourcemap'))) return loaded;
    // Devtools have the text that really ran, but only a request shows whether a `SourceMap` header names a map.
    const fetched = await fetchInPage(url, sender, page).catch(() => null);
    return { ...fetched, text: loaded.text };
  }

  return async (url) => {
    if (files >= SOURCE_LIMITS.files) throw new Error('too many files have been loaded');
    const queue = files++ % PARALLEL_LOADS;
    const loading = Promise.resolve(queues[queue]).then(() => load(url));
    queues[queue] = loading.then(
      ({ text }) => (characters += text.length),
      () => {},
    );
    return loading;
  };
}

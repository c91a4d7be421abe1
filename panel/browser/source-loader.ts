import type { Loader, Resource } from '../../src/report/source-maps';
import type { SendingDocument } from './connection';
import { loadedResource } from './inspected-page';
import { fetchInPage, type PageState } from './page-fetch';

/** Limits for one document or worker, whose stacks can name any number of URLs, real or forged. */
export const SOURCE_LIMITS = { files: 1_000, characters: 256 * 1_048_576 };

const PARALLEL_LOADS = 4;

/** Reads scripts and source maps from devtools or through the page. The extension itself never fetches. */
export function sourceLoader(sender: SendingDocument, page: PageState): Loader {
  const queues: Promise<unknown>[] = [];
  let files = 0;
  let characters = 0;

  async function load(url: string): Promise<Resource> {
    if (page.left()) throw new Error('the tab has left that page');
    if (characters > SOURCE_LIMITS.characters) throw new Error('too much source has been loaded');
    const loaded = await loadedResource(url);
    if (!loaded) return fetchInPage(url, sender, page);
    if (!loaded.isScript || loaded.text.includes('sourceMappingURL=')) return loaded;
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

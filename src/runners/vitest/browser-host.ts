import { SourceMapper, type Loader } from '../../report/source-maps';
import { fetchSource } from '../../report/source-maps/fetch-source';
import { loadedUrls } from '../../report/source-maps/loaded-urls';
import type { Host } from './host';

const LOAD_TIMEOUT_MS = 5_000;

export function browserHost(): Host {
  // Taken before a test can replace it with a mock.
  const fetch = globalThis.fetch.bind(globalThis);
  const load: Loader = async (url) => {
    const fetched = await fetchSource(fetch, url, { signal: AbortSignal.timeout(LOAD_TIMEOUT_MS) });
    if ('error' in fetched) throw new Error(fetched.error);
    return fetched;
  };
  return {
    withUrls: (report) => report,
    createMapper: () => new SourceMapper(load, { list: async () => await Promise.resolve(loadedUrls()) }),
    adapterHint:
      'If no request gets an adapter, the browser was started without the flags that WebGPU needs. In the config, use ' +
      "`provider: playwright({ launchOptions: launchOptions() })`. `launchOptions` comes from 'webgpu-errors/automation'.",
  };
}

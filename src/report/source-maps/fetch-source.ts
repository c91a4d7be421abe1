import type { Resource } from './script';

export type Fetched = Resource | { error: string };

/**
 * Downloads a script or a source map. The caller supplies `fetch` and `init`, and so decides with whose rights. Rejects
 * as `fetch` does when there is no response at all.
 *
 * The panel sends this function to the page as text, so it must refer to nothing outside itself, not even a global.
 */
export async function fetchSource(
  fetch: (url: string, init: RequestInit) => Promise<Response>,
  url: string,
  init: RequestInit,
  maxLength?: number,
): Promise<Fetched> {
  const response = await fetch(url, init);
  if (!response.ok) return { error: `HTTP ${response.status}` };
  const text = await response.text();
  if (maxLength !== undefined && text.length > maxLength) return { error: 'it is too large' };
  const sourceMapHeader = response.headers.get('SourceMap') ?? response.headers.get('X-SourceMap');
  return { text, url: response.url, sourceMapHeader };
}

import type { Loader, Resource } from '../../report/source-maps';
import { fetchSource } from '../../report/source-maps/fetch-source';
import { askAgent, type Realm } from './realm';
import { LOAD_TIMEOUT_MS } from './wire';

/** Null for a URL without an origin of its own. */
export function originOf(url: string): string | null {
  const origin = URL.canParse(url) ? new URL(url).origin : 'null';
  return origin === 'null' ? null : origin;
}

/**
 * Has the page fetch scripts and maps, so that its cookies and restrictions apply. That fails if the document has gone,
 * or if its policy forbids connections. Node then fetches the file itself, but only from the `visited` origins: those
 * that the browser says the page's documents came from.
 */
export function pageLoader(realms: () => readonly Realm[], visited: ReadonlySet<string>): Loader {
  return async (url) => {
    const origin = originOf(url);
    const realm = realms().find((each) => originOf(each.url()) === origin) ?? realms()[0];
    const answer = realm && (await askAgent(realm, 'load', url).catch(() => undefined));
    const { text, url: final, sourceMapHeader, error } = Object(answer) as Record<string, unknown>;
    if (typeof text === 'string') return { text, url: asText(final), sourceMapHeader: asText(sourceMapHeader) };
    if (origin !== null && visited.has(origin) && /^https?:/.test(url)) return loadDirectly(url);
    throw new Error(asText(error) ?? 'the page has gone');
  };
}

const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

async function loadDirectly(url: string): Promise<Resource> {
  // Redirects are not followed, since one could lead to a URL that the page may not read.
  const fetched = await fetchSource(fetch, url, { redirect: 'manual', signal: AbortSignal.timeout(LOAD_TIMEOUT_MS) });
  if ('error' in fetched) throw new Error(fetched.error);
  return fetched;
}

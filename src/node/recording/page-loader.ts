import type { Loader, Resource } from '../../report/source-maps';
import { fetchSource } from '../../report/source-maps/fetch-source';
import { isSourceUrl } from '../../report/source-maps/scripts';
import type { AutomationPage } from './automation-page';
import { askAgent, type Realm } from './realm';
import { LOAD_TIMEOUT_MS } from './wire';

const MOST_URLS = 10_000;

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Null for a URL without an origin of its own. */
export function originOf(url: string): string | null {
  const origin = URL.canParse(url) ? new URL(url).origin : 'null';
  return origin === 'null' ? null : origin;
}

/**
 * Has the page fetch scripts and maps, so that its cookies and restrictions apply. That fails if the document has gone,
 * or if its policy forbids connections. Node then fetches the file itself, but only from the `visited` origins: those
 * that the browser says the page's documents came from. `fetchDirectly` is how.
 */
export function pageLoader(
  realms: () => readonly Realm[],
  visited: ReadonlySet<string>,
  fetchDirectly: Fetch = fetch,
): Loader {
  return async (url) => {
    const origin = originOf(url);
    const realm = realms().find((each) => originOf(each.url()) === origin) ?? realms()[0];
    const answer = realm && (await askAgent(realm, 'load', url).catch(() => undefined));
    const { text, url: final, sourceMapHeader, error } = Object(answer) as Record<string, unknown>;
    if (typeof text === 'string') return { text, url: asText(final), sourceMapHeader: asText(sourceMapHeader) };
    if (origin !== null && visited.has(origin) && /^https?:/.test(url)) return loadDirectly(url, fetchDirectly);
    throw new Error(asText(error) ?? 'the page has gone');
  };
}

interface RequestEvents {
  on(event: 'request', listener: (request: { url(): string; method(): string }) => void): unknown;
}

/** From now on, collects the URLs that a page asks for with GET. */
export function noteRequests(page: AutomationPage): Set<string> {
  const urls = new Set<string>();
  // Both libraries have this event. It is not in our public type, which Puppeteer's `on` would no longer fit.
  (page as unknown as RequestEvents).on(
    'request',
    (request) =>
      request.method() === 'GET' && urls.size < MOST_URLS && isSourceUrl(request.url()) && urls.add(request.url()),
  );
  return urls;
}

/** What the page has loaded. Its workers' requests are known only to themselves, and they forget all but the first. */
export async function listLoaded(realms: readonly Realm[], requested: ReadonlySet<string>): Promise<string[]> {
  const answers = await Promise.all(realms.map((realm) => askAgent(realm, 'list').catch(() => [])));
  return [...requested, ...answers.flat().filter((url) => typeof url === 'string')];
}

const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

async function loadDirectly(url: string, fetch: Fetch): Promise<Resource> {
  // Redirects are not followed, since one could lead to a URL that the page may not read.
  const fetched = await fetchSource(fetch, url, { redirect: 'manual', signal: AbortSignal.timeout(LOAD_TIMEOUT_MS) });
  if ('error' in fetched) throw new Error(fetched.error);
  return fetched;
}

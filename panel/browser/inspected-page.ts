import type { Location } from '../../src/report/types';
import { IS_CHROMIUM, pageLink, type PageLink } from './inspected-window';

const ATTEMPTS = 8;
const RETRY_MS = 100;

type Failure = { isError?: boolean; isException?: boolean } | undefined;

function evaluateOnce({ api, signal }: PageLink, expression: string, frameURL?: string): Promise<[unknown, Failure]> {
  return new Promise((resolve) => {
    const dropped = (): void => done(undefined, undefined);
    const done = (result: unknown, failure: Failure): void => {
      signal.removeEventListener('abort', dropped);
      // A copy, since objects of a frame die with it.
      resolve(structuredClone([result, failure]));
    };
    signal.addEventListener('abort', dropped);
    api
      .then((page) =>
        frameURL === undefined ? page.eval(expression, done) : page.eval(expression, { frameURL }, done),
      )
      .catch(dropped);
  });
}

/**
 * Runs a function that refers to nothing outside itself, in the page and with the page's rights. It answers even while
 * the page is paused, but awaits no promise. The page can forge the result. Just after a navigation devtools may not
 * have found the new document yet, so a script that does not run, or gives undefined, is tried again.
 */
export async function evaluate<Args extends unknown[]>(
  script: (...args: Args) => unknown,
  args: Args,
  frameURL?: string,
): Promise<unknown> {
  const expression = `(${script})(...${JSON.stringify(args)})`;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const link = pageLink();
    const [result, failure] = await evaluateOnce(link, expression, frameURL);
    // An error for a frame means that it is gone.
    if (failure?.isException || (failure?.isError && frameURL !== undefined)) break;
    if (result !== undefined && !failure?.isError) return result;
    link.drop();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS * (attempt + 1)));
  }
  throw new Error('the page did not answer');
}

export type WebGpuSupport = 'available' | 'insecure' | 'missing' | 'unreachable' | 'unknown';

export async function checkWebGpuSupport(): Promise<WebGpuSupport> {
  const probe = (): WebGpuSupport => (navigator.gpu ? 'available' : isSecureContext ? 'missing' : 'insecure');
  const answer = await evaluate(probe, []).catch(() => null);
  if (answer === null) return 'unreachable';
  return answer === 'available' || answer === 'insecure' || answer === 'missing' ? answer : 'unknown';
}

export function reloadPage(): void {
  const reload = async (): Promise<void> => (await pageLink().api).reload({});
  // Firefox drops a reload without a word when the link has failed, which only an evaluation reveals.
  void (IS_CHROMIUM ? reload() : evaluate(() => true, []).then(reload, reload));
}

/** Resolves to false where the browser cannot, or does not know the file. */
export function openInSources({ url, line, column }: Location): Promise<boolean> {
  if (!IS_CHROMIUM) return Promise.resolve(false);
  return new Promise((resolve) => {
    const done = (status?: { isError?: boolean }): void => resolve(!status?.isError);
    chrome.devtools.panels.openResource(url, Math.max(0, line - 1), Math.max(0, column - 1), done);
  });
}

/** The text of a script or document that the page has loaded, as devtools hold it. Nothing is requested for it. */
export async function loadedResource(url: string): Promise<{ text: string; isScript: boolean } | null> {
  if (!IS_CHROMIUM) return null;
  type Resource = chrome.devtools.inspectedWindow.Resource & { type?: string };
  const resources = await new Promise<Resource[]>((resolve) => chrome.devtools.inspectedWindow.getResources(resolve));
  // Devtools also list the sources that maps name, and would fetch those for us without the page's restrictions.
  const resource = resources.find(
    (known) => known.url === url && (known.type === 'script' || known.type === 'document'),
  );
  if (!resource) return null;
  return new Promise((resolve) =>
    resource.getContent((text, encoding) =>
      resolve(typeof text === 'string' && text && !encoding ? { text, isScript: resource.type === 'script' } : null),
    ),
  );
}

import type { Location } from '../../src/report/types';

/** Firefox's devtools API has neither resources, nor Sources links, nor evaluation in a frame. */
export const HAS_RESOURCES = typeof chrome.devtools.inspectedWindow.getResources === 'function';

/**
 * Runs a function that refers to nothing outside itself, in the page and with the page's rights. It answers even while
 * the page is paused, but awaits no promise. The page can forge the result.
 */
export function evaluate<Args extends unknown[]>(
  script: (...args: Args) => unknown,
  args: Args,
  frameURL?: string,
): Promise<unknown> {
  const expression = `(${script})(...${JSON.stringify(args)})`;
  return new Promise((resolve, reject) => {
    const done = (result: unknown, failure?: { isError?: boolean; isException?: boolean }): void => {
      if (failure?.isError || failure?.isException) reject(new Error('the page did not answer'));
      else resolve(result);
    };
    if (frameURL === undefined) chrome.devtools.inspectedWindow.eval(expression, done);
    else chrome.devtools.inspectedWindow.eval(expression, { frameURL }, done);
  });
}

export type Support = 'available' | 'insecure' | 'missing' | 'unknown';

export async function probeWebGpu(): Promise<Support> {
  const probe = (): Support => (navigator.gpu ? 'available' : isSecureContext ? 'missing' : 'insecure');
  const answer = await evaluate(probe, []).catch(() => null);
  return answer === 'available' || answer === 'insecure' || answer === 'missing' ? answer : 'unknown';
}

export function reloadPage(): void {
  chrome.devtools.inspectedWindow.reload({});
}

/** Resolves to false where the browser cannot, or does not know the file. */
export function openInSources({ url, line, column }: Location): Promise<boolean> {
  if (!HAS_RESOURCES) return Promise.resolve(false);
  return new Promise((resolve) => {
    const done = (status?: { isError?: boolean }): void => resolve(!status?.isError);
    chrome.devtools.panels.openResource(url, Math.max(0, line - 1), Math.max(0, column - 1), done);
  });
}

/** The text of a script or document that the page has loaded, as devtools hold it. Nothing is requested for it. */
export async function loadedResource(url: string): Promise<{ text: string; isScript: boolean } | null> {
  if (!HAS_RESOURCES) return null;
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

import { getResources, openResource, type LoadedResource } from '../../src/extension/chrome';
import { isSrcdocUrl } from '../../src/report/source-maps/scripts';
import type { Location } from '../../src/report/types';
import { inspectedWindow, IS_CHROMIUM, type InspectedWindowHandle } from './inspected-window';

const ATTEMPTS = 8;
const RETRY_MS = 100;

type Failure = { isError?: boolean; isException?: boolean } | undefined;

function evaluateOnce(
  { api, signal }: InspectedWindowHandle,
  expression: string,
  frameURL?: string,
): Promise<[unknown, Failure]> {
  return new Promise((resolve) => {
    const giveUp = (): void => done(undefined, undefined);
    const done = (result: unknown, failure: Failure): void => {
      signal.removeEventListener('abort', giveUp);
      // Copied, since Firefox makes the hidden frame's objects unusable once that frame is removed.
      resolve(structuredClone([result, failure]));
    };
    signal.addEventListener('abort', giveUp);
    api
      .then((page) =>
        frameURL === undefined ? page.eval(expression, done) : page.eval(expression, { frameURL }, done),
      )
      .catch(giveUp);
  });
}

/**
 * Runs `script` in the inspected page, with the page's rights. It is sent as text, so it must refer to nothing outside
 * itself. It runs even while the page is paused, but a promise that it returns is not awaited, and the page can forge
 * the result. Just after a navigation devtools may not have found the new document yet, so a script that does not run,
 * or returns undefined, is tried again.
 */
export async function evaluate<Args extends unknown[]>(
  script: (...args: Args) => unknown,
  args: Args,
  frameURL?: string,
): Promise<unknown> {
  const expression = `(${String(script)})(...${JSON.stringify(args)})`;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const handle = inspectedWindow();
    const [result, failure] = await evaluateOnce(handle, expression, frameURL);
    // When evaluating in a frame, `isError` means that the frame is gone.
    if (failure?.isException || (failure?.isError && frameURL !== undefined)) break;
    if (result !== undefined && !failure?.isError) return result;
    handle.discard();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS * (attempt + 1)));
  }
  throw new Error('the page did not answer');
}

export type WebGpuSupport = 'available' | 'insecure' | 'missing' | 'unreachable' | 'unknown';

export async function checkWebGpuSupport(): Promise<WebGpuSupport> {
  const check = (): WebGpuSupport => (navigator.gpu ? 'available' : isSecureContext ? 'missing' : 'insecure');
  const answer = await evaluate(check, []).catch(() => null);
  if (answer === null) return 'unreachable';
  return answer === 'available' || answer === 'insecure' || answer === 'missing' ? answer : 'unknown';
}

export function reloadPage(): void {
  const reload = async (): Promise<void> => (await inspectedWindow().api).reload({});
  // Firefox silently ignores a reload when its connection to the tab has failed. Evaluating first replaces such a one.
  void (IS_CHROMIUM ? reload() : evaluate(() => true, []).then(reload, reload));
}

/** Opens the browser's Sources tab. Resolves to false in Firefox, and for a file that devtools do not know. */
export function openInSources({ url, line, column }: Location): Promise<boolean> {
  // All srcdoc iframes have the same URL, so devtools could open another one's text.
  if (!IS_CHROMIUM || isSrcdocUrl(url)) return Promise.resolve(false);
  return openResource(url, Math.max(0, line - 1), Math.max(0, column - 1));
}

/** Listing them takes long where maps name thousands of sources, so the loads of one moment share a list. */
const RESOURCES_KEPT_MS = 1_000;

let resources: Promise<Map<string, LoadedResource>> | undefined;

/** For Chromium: the tab's scripts and documents, by URL. */
export function knownResources(): Promise<Map<string, LoadedResource>> {
  return (resources ??= getResources().then((all) => {
    setTimeout(forgetResources, RESOURCES_KEPT_MS);
    // Devtools also list the sources that maps name, and would fetch those for us without the page's restrictions.
    return new Map(all.filter(({ type }) => type === 'script' || type === 'document').map((each) => [each.url, each]));
  }));
}

export const forgetResources = (): void => (resources = undefined);

/** The text of a script or document that the page has loaded, as devtools hold it. Nothing is requested for it. */
export async function loadedResource(url: string): Promise<{ text: string; isScript: boolean } | null> {
  if (!IS_CHROMIUM) return null;
  const resource = (await knownResources()).get(url);
  if (!resource) return null;
  return new Promise((resolve) =>
    resource.getContent((text, encoding) =>
      resolve(typeof text === 'string' && text && !encoding ? { text, isScript: resource.type === 'script' } : null),
    ),
  );
}

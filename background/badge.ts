import browser from 'webextension-polyfill';
import { mutedKey, signaturesIn } from '../src/extension/stored-mutes';
import { coveredBy } from '../src/instrument/problems/mutes';

/** How many of the problems with these signatures are not muted on the origin. */
export async function countUnmuted(signatures: string[], origin: string): Promise<number> {
  if (signatures.length === 0) return 0;
  const key = mutedKey(origin);
  const stored = await browser.storage.local.get(key).catch((): Record<string, unknown> => ({}));
  const muted = coveredBy(signaturesIn(stored[key]));
  return signatures.filter((signature) => !muted.has(signature)).length;
}

/** Shows the tab's number of problems on the toolbar icon. */
export function showBadge(tabId: number, problems: number): void {
  const text = problems === 0 ? '' : problems > 999 ? '999+' : String(problems);
  Promise.all([
    browser.action.setBadgeText({ tabId, text }),
    browser.action.setBadgeBackgroundColor({ tabId, color: '#d92d20' }),
  ]).catch(() => {
    // The tab has closed.
  });
}

/** The ids of the tabs whose badge shows a number. */
export async function tabsWithBadge(): Promise<number[]> {
  const ids = (await browser.tabs.query({})).flatMap(({ id }) => id ?? []);
  const texts = await Promise.all(ids.map((tabId) => browser.action.getBadgeText({ tabId }).catch(() => '')));
  return ids.filter((_, at) => texts[at]);
}

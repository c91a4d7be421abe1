/** Which site a tab or a document belongs to. A site is the origin of the page that the tab shows. */
import browser, { type Runtime } from 'webextension-polyfill';
import { originOf } from './origins';

/** While a page loads, the tab's URL can still be that of the one before, so a top document goes by its own. */
export const siteOfSender = ({ frameId, url, tab }: Runtime.MessageSender): string =>
  originOf(frameId === 0 ? url : tab?.url);

export async function siteOfTab(tabId: number): Promise<string> {
  const tab = await browser.tabs.get(tabId).catch(() => null);
  return originOf(tab?.url);
}

/** The ids of the tabs whose site passes the test. */
export async function tabsOfSite(test: (site: string) => boolean): Promise<number[]> {
  const tabs = await browser.tabs.query({});
  return tabs.filter(({ url }) => test(originOf(url))).flatMap(({ id }) => id ?? []);
}

/**
 * Passes messages between each tab's relays and its devtools. The browser may stop the background at any time. Both
 * sides then reconnect, and the pages send their records again.
 */
import browser, { type Runtime } from 'webextension-polyfill';
import { mutedKey } from '../src/extension/stored-mutes';
import {
  DEVTOOLS_PORT,
  POPUP_PORT,
  RELAY_PORT,
  type DevtoolsToBackground,
  type PopupToBackground,
  type SetSiteOff,
  type ToBackground,
} from '../src/protocol/routes';
import { tabsWithBadge } from './badge';
import { readIframe } from './iframes';
import { isSiteOff, switchOffDocuments } from './off-origins';
import { loadRecorder } from './recorder-script';
import { siteOfSender, siteOfTab, tabsOfSite } from './sites';
import { Tab } from './tab';
import { restoreSwitches, setSiteSwitch } from './worker-origins';

const tabs = new Map<number, Tab>();

function tabOf(id: number): Tab {
  const known = tabs.get(id);
  if (known) return known;
  // A Tab that was dropped may still have a timer, which must not drop the one that has replaced it.
  const tab: Tab = new Tab(id, () => tabs.get(id) === tab && tabs.delete(id));
  tabs.set(id, tab);
  return tab;
}

const isOwnPage = (sender?: Runtime.MessageSender): boolean =>
  sender?.url?.startsWith(browser.runtime.getURL('')) ?? false;

browser.runtime.onConnect.addListener((port) => {
  const { sender } = port;
  if (port.name === RELAY_PORT && sender?.tab?.id !== undefined) {
    // The tab id comes from the browser, so a relay cannot claim to be in another tab.
    tabOf(sender.tab.id).addRelay(port);
  } else if (port.name === DEVTOOLS_PORT && isOwnPage(sender)) {
    port.onMessage.addListener((data) => {
      const message = data as DevtoolsToBackground;
      if (message.type === 'hello') tabOf(message.tabId).addDevtools(port, message.role, message.settings);
    });
  } else if (port.name === POPUP_PORT && isOwnPage(sender)) {
    port.onMessage.addListener((data) => tabOf((data as PopupToBackground).tabId).addPopup(port));
  }
});

async function setSiteOff({ tabId, off }: SetSiteOff): Promise<string | null> {
  const site = await siteOfTab(tabId);
  try {
    await setSiteSwitch(site, off);
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
  for (const id of await tabsOfSite((each) => each === site)) {
    // Not awaited, since a paused page does not answer.
    if (off) void switchOffDocuments(id);
    tabs.get(id)?.showState();
  }
  return null;
}

/** Switches off the sender's document, or with `wholeTab` all of its tab, if its site is off. True if it is. */
async function switchOffIfDue(sender: Runtime.MessageSender, wholeTab: boolean): Promise<boolean> {
  const tabId = sender.tab?.id;
  if (tabId === undefined || !(await isSiteOff(siteOfSender(sender)))) return false;
  await switchOffDocuments(tabId, wholeTab ? undefined : sender.frameId);
  return true;
}

browser.runtime.onMessage.addListener((data: unknown, sender: Runtime.MessageSender) => {
  const message = data as ToBackground;
  switch (message.type) {
    case 'load-recorder':
      return switchOffIfDue(sender, false).then((off) => (off ? null : loadRecorder(sender)));
    case 'iframe-loaded':
      return switchOffIfDue(sender, true);
    case 'set-site-off':
      return isOwnPage(sender) ? setSiteOff(message) : undefined;
    case 'read-iframe':
      return isOwnPage(sender) ? readIframe(message.tabId, message.document).catch(() => null) : undefined;
  }
});

// A mute holds for its origin, so it also changes the badges of tabs that have no devtools open.
browser.storage.local.onChanged.addListener((changes) => {
  void tabsOfSite((site) => mutedKey(site) in changes).then((ids) => ids.forEach((id) => tabOf(id).showState()));
});

// An iframe may have gone while the background was stopped, so the badges that show a number are counted again.
void tabsWithBadge().then((ids) => ids.forEach((id) => tabOf(id).showState()));

// An update of the extension drops its registered scripts. They are restored at every start of the background, since
// it may be stopped before it has finished. The two listeners make the browser start it.
void restoreSwitches();
browser.runtime.onInstalled.addListener(() => void restoreSwitches());
browser.runtime.onStartup.addListener(() => void restoreSwitches());

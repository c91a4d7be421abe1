/**
 * Passes messages between each tab's relays and its devtools. The browser may stop the background at any time. Both
 * sides then reconnect, and the pages send their records again.
 */
import browser, { type Runtime } from 'webextension-polyfill';
import { DEVTOOLS_PORT, RELAY_PORT, type DevtoolsToBackground, type LoadRecorder } from '../src/protocol/routes';
import { loadRecorder } from './recorder-script';
import { Tab } from './tab';
import { restoreWorkerSwitch } from './worker-origins';

const tabs = new Map<number, Tab>();

function tabOf(id: number): Tab {
  let tab = tabs.get(id);
  if (!tab) tabs.set(id, (tab = new Tab(id, () => tabs.delete(id))));
  return tab;
}

browser.runtime.onConnect.addListener((port) => {
  const { sender } = port;
  if (port.name === RELAY_PORT && sender?.tab?.id !== undefined) {
    // The tab id comes from the browser, so a relay cannot claim to be in another tab.
    tabOf(sender.tab.id).addRelay(port);
  } else if (port.name === DEVTOOLS_PORT && sender?.url?.startsWith(browser.runtime.getURL(''))) {
    port.onMessage.addListener((data) => {
      const message = data as DevtoolsToBackground;
      if (message.type === 'hello') tabOf(message.tabId).addDevtools(port, message.role, message.settings);
    });
  }
});

browser.runtime.onMessage.addListener((message: unknown, sender: Runtime.MessageSender) =>
  (message as LoadRecorder).type === 'load-recorder' ? loadRecorder(sender) : undefined,
);

// An update of the extension drops its registered scripts. They are restored at every start of the background, since
// it may be stopped before it has finished. The two listeners make the browser start it.
void restoreWorkerSwitch();
browser.runtime.onInstalled.addListener(() => void restoreWorkerSwitch());
browser.runtime.onStartup.addListener(() => void restoreWorkerSwitch());

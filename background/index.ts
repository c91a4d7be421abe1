/** Routes by tab between relays and devtools. It may be stopped at any time: both sides reconnect, and pages resend. */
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

chrome.runtime.onConnect.addListener((port) => {
  const { sender } = port;
  if (port.name === RELAY_PORT && sender?.tab?.id !== undefined) {
    // The browser says which tab a relay is in; nothing that it sends can change that.
    tabOf(sender.tab.id).addRelay(port);
  } else if (port.name === DEVTOOLS_PORT && sender?.url?.startsWith(chrome.runtime.getURL(''))) {
    port.onMessage.addListener((message: DevtoolsToBackground) => {
      if (message.type === 'hello') tabOf(message.tabId).addDevtools(port, message.role, message.settings);
    });
  }
});

chrome.runtime.onMessage.addListener((message: LoadRecorder, sender, answer) => {
  if (message.type !== 'load-recorder') return false;
  void loadRecorder(sender).then(answer);
  return true;
});

// An update drops registered scripts, and the background may be stopped before it has put them back.
void restoreWorkerSwitch();
chrome.runtime.onInstalled.addListener(restoreWorkerSwitch);
chrome.runtime.onStartup.addListener(restoreWorkerSwitch);

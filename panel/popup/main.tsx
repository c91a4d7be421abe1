/** The popup of the toolbar icon. */
import { createRoot } from 'react-dom/client';
import browser from 'webextension-polyfill';
import { retryDelay } from '../../src/protocol/retry';
import {
  POPUP_PORT,
  type BackgroundToDevtools,
  type PopupToBackground,
  type TabState,
} from '../../src/protocol/routes';
import { Popup } from './Popup';
import '../styles/theme.css';
import '../styles/controls.css';
import './popup.css';

/** The background answers before the page does. For this long, a silent page is not yet said to be out of reach. */
const WAIT_FOR_PAGE_MS = 500;

function followTab(tabId: number, onState: (state: TabState) => void, failures = 0): void {
  const port = browser.runtime.connect({ name: POPUP_PORT });
  port.onMessage.addListener((data) => {
    const message = data as BackgroundToDevtools;
    failures = 0;
    if (message.type === 'state') onState(message.state);
  });
  port.onDisconnect.addListener(() => {
    // Chromium logs `lastError` as unchecked unless it is read.
    void browser.runtime.lastError;
    setTimeout(() => followTab(tabId, onState, failures + 1), retryDelay(failures));
  });
  port.postMessage({ tabId } satisfies PopupToBackground);
}

async function start(): Promise<void> {
  const [[tab], { os }] = await Promise.all([
    browser.tabs.query({ active: true, currentWindow: true }),
    browser.runtime.getPlatformInfo(),
  ]);
  const tabId = tab?.id ?? browser.tabs.TAB_ID_NONE;
  const root = createRoot(document.getElementById('root')!);
  let timer: ReturnType<typeof setTimeout> | undefined;
  followTab(tabId, (state) => {
    const show = (waiting: boolean): void =>
      root.render(<Popup tabId={tabId} state={state} waiting={waiting} isMac={os === 'mac'} />);
    clearTimeout(timer);
    show(state.page === 'silent');
    timer = setTimeout(() => show(false), WAIT_FOR_PAGE_MS);
  });
}

const { dataset } = document.documentElement;
dataset.theme = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
if (location.protocol === 'moz-extension:') dataset.browser = 'firefox';
void start();

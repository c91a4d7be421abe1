/**
 * Whether the panel is the tool that is picked in devtools. Firefox leaves the document of a panel visible and at its
 * size when another tool is picked. Only the devtools page is told, so it passes that on.
 */
import browser from 'webextension-polyfill';

type Panel = Awaited<ReturnType<typeof browser.devtools.panels.create>>;

const openChannel = (): BroadcastChannel => new BroadcastChannel(`shown ${browser.devtools.inspectedWindow.tabId}`);

/** For the devtools page. */
export function announceVisibility(panel: Panel): void {
  const channel = openChannel();
  panel.onShown.addListener(() => channel.postMessage(true));
  panel.onHidden.addListener(() => channel.postMessage(false));
}

/** A panel is loaded when it is first picked. */
let isPicked = true;
const listeners = new Set<() => void>();

/** For the panel, as it starts. */
export function followVisibility(): void {
  const tell = (): void => listeners.forEach((listener) => listener());
  openChannel().onmessage = ({ data }) => {
    isPicked = data === true;
    tell();
  };
  // This is for the inspected tab going behind another.
  document.addEventListener('visibilitychange', tell);
}

export const isPanelInSight = (): boolean => isPicked && !document.hidden;

export function onVisibilityChange(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/**
 * Firefox gives each extension page its own link to the inspected tab. After a few navigations that link can be left
 * on an earlier document, where it fails or answers for the wrong page. A new page gets a new link, so in Firefox the
 * API is taken from a hidden frame, which is replaced whenever the tab navigates or the link fails.
 */

/** Firefox's devtools API has neither resources, nor Sources links, nor evaluation in a frame. */
export const IS_CHROMIUM = typeof chrome.devtools.inspectedWindow.getResources === 'function';

type InspectedWindow = typeof chrome.devtools.inspectedWindow;

export interface PageLink {
  api: Promise<InspectedWindow>;
  /** Aborted when the link is given up: its callbacks will then never be called. */
  signal: AbortSignal;
  drop(): void;
}

let current: PageLink | null = null;

function frameLink(): PageLink {
  const controller = new AbortController();
  const frame = Object.assign(document.createElement('iframe'), { src: '/panel/link.html', hidden: true });
  const api = new Promise<InspectedWindow>((resolve) => {
    frame.onload = () => resolve((frame.contentWindow as unknown as typeof globalThis).chrome.devtools.inspectedWindow);
  });
  document.body.append(frame);
  return {
    api,
    signal: controller.signal,
    drop() {
      frame.remove();
      controller.abort();
    },
  };
}

export function pageLink(): PageLink {
  if (current && !current.signal.aborted) return current;
  if (!IS_CHROMIUM) return (current = frameLink());
  const api = Promise.resolve(chrome.devtools.inspectedWindow);
  return (current = { api, signal: new AbortController().signal, drop() {} });
}

export const dropPageLink = (): void => current?.drop();

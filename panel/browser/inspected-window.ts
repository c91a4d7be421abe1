/**
 * Provides `devtools.inspectedWindow`. In Firefox, each extension page has its own connection to the inspected tab
 * behind that API. After a few navigations the connection can be left on an earlier document, where it fails or answers
 * for the wrong page. A new extension page gets a new connection, so in Firefox the API is taken from a hidden frame,
 * which is replaced whenever the tab navigates or a call fails.
 */
import { hasChromiumDevtools, inspectedWindowOf, type InspectedWindow } from '../../src/extension/chrome';

/** Only Chromium's devtools API can read loaded files, open the Sources tab and evaluate in a frame. */
export const IS_CHROMIUM = hasChromiumDevtools();

export interface InspectedWindowHandle {
  api: Promise<InspectedWindow>;
  /** Aborted when the handle is discarded. Callbacks given to `api` will then never be called. */
  signal: AbortSignal;
  discard(): void;
}

let current: InspectedWindowHandle | null = null;

function handleFromFrame(): InspectedWindowHandle {
  const controller = new AbortController();
  const frame = Object.assign(document.createElement('iframe'), { src: '/panel/api-frame.html', hidden: true });
  const api = new Promise<InspectedWindow>((resolve) => {
    frame.onload = () => resolve(inspectedWindowOf(frame.contentWindow!));
  });
  document.body.append(frame);
  return {
    api,
    signal: controller.signal,
    discard() {
      frame.remove();
      controller.abort();
    },
  };
}

export function inspectedWindow(): InspectedWindowHandle {
  if (current && !current.signal.aborted) return current;
  if (!IS_CHROMIUM) return (current = handleFromFrame());
  const api = Promise.resolve(inspectedWindowOf(window));
  return (current = { api, signal: new AbortController().signal, discard() {} });
}

export const discardInspectedWindow = (): void => current?.discard();

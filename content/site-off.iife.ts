/**
 * Registered only for the origins that are switched off. No stored setting could be read before the page's first
 * script, so running this script is what switches a document off.
 */
import { relayRuntime } from '../src/extension/chrome';
import type { IframeLoaded } from '../src/protocol/routes';
import { registeredOrigin } from './registered-origin';
import { tellSiteOff } from './site-off';

/** A sandboxed document's `origin` is "null", so that of its URL stands in, and for srcdoc that of a parent. */
const ownOrigin = (): string | undefined =>
  [origin, location.origin, ...(location.ancestorOrigins ?? [])].find((each) => each !== 'null');

function topOrigin(): string | undefined {
  if (window === window.top) return ownOrigin();
  try {
    return window.top!.origin;
  } catch {
    // The top page has another origin, or this iframe is sandboxed.
    return [...(location.ancestorOrigins ?? [])].at(-1);
  }
}

/** An iframe of another origin does not get this script, so the background has to switch it off. */
function onLoad({ target }: Event): void {
  if (!(target instanceof HTMLIFrameElement) || target.contentDocument) return;
  const runtime = relayRuntime();
  if (runtime?.id !== undefined) runtime.sendMessage<IframeLoaded>({ type: 'iframe-loaded' }).catch(() => undefined);
}

// The switch goes by the site that the tab shows, so an iframe of this origin is still recorded in another site.
const site = registeredOrigin() ?? ownOrigin();
if (site !== undefined && site === topOrigin()) {
  tellSiteOff();
  document.addEventListener('load', onLoad, true);
}

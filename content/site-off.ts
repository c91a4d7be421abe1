/**
 * How site-off.iife.ts tells the relay that the site is switched off. The extension's content scripts share a global
 * object that the page cannot reach, and the relay, which the manifest lists, runs first.
 */
const shared = globalThis as { onSiteOff?: () => void };

export const tellSiteOff = (): void => shared.onSiteOff?.();

export function whenSiteOff(listener: () => void): void {
  shared.onSiteOff = listener;
}

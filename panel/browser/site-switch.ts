import browser from 'webextension-polyfill';
import type { SetSiteOff } from '../../src/protocol/routes';

/** Switches the tab's site off or on. It applies to any reload after the promise has resolved. */
export async function setSiteOff(tabId: number, off: boolean): Promise<void> {
  const error: unknown = await browser.runtime.sendMessage({ type: 'set-site-off', tabId, off } satisfies SetSiteOff);
  if (typeof error === 'string') throw new Error(error);
}

/** The sites that are switched off. The list is in storage, and each origin on it has registered content scripts. */
import browser, { type Scripting } from 'webextension-polyfill';
import type { SiteOff } from '../src/protocol/routes';
import { documentsOf, storedOrigins, withOrigin } from './origins';

const STORAGE_KEY = 'offOrigins.v1';
const SITE_OFF_SCRIPT = 'content/site-off.iife.js';
const UNHOOK_SCRIPT = 'content/unhook.iife.js';

/** A page's first `requestAdapter` waits for this, so it is read only once. Only the background writes it. */
let origins: Promise<string[]> | undefined;

export const offOrigins = (): Promise<string[]> => (origins ??= storedOrigins(STORAGE_KEY).catch(() => []));

export const isSiteOff = async (origin: string): Promise<boolean> => (await offOrigins()).includes(origin);

export async function storeOffOrigins(changed: string[]): Promise<void> {
  await browser.storage.local.set({ [STORAGE_KEY]: changed });
  origins = Promise.resolve(changed);
}

/** The manifest's hook cannot be left out of one site, so these take it out again before the page's first script. */
export const offScriptsFor = (origin: string): Scripting.RegisteredContentScript[] => [
  { ...documentsOf(origin), id: `off-switch ${origin}`, js: [withOrigin(SITE_OFF_SCRIPT, origin)] },
  { ...documentsOf(origin), id: `off-unhook ${origin}`, js: [UNHOOK_SCRIPT], world: 'MAIN' },
];

/** Switches off documents that the registered scripts did not reach: one frame's, or else all of the tab's. */
export async function switchOffDocuments(tabId: number, frameId?: number): Promise<void> {
  const whole = frameId === undefined;
  // Either fails if the document has gone, or is one in which no content script runs.
  await Promise.allSettled([
    browser.tabs.sendMessage(tabId, { type: 'site-off' } satisfies SiteOff, whole ? {} : { frameId }),
    browser.scripting.executeScript({
      target: { tabId, ...(whole ? { allFrames: true } : { frameIds: [frameId] }) },
      files: [UNHOOK_SCRIPT],
      world: 'MAIN',
      injectImmediately: true,
    }),
  ]);
}

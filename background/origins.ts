/** Lists of origins in storage, and the content scripts that are registered for one origin. */
import browser, { type Scripting } from 'webextension-polyfill';

const IS_FIREFOX = location.protocol === 'moz-extension:';

export const isWebOrigin = (origin: unknown): origin is string =>
  typeof origin === 'string' && /^https?:\/\/[^/*]+$/.test(origin);

export const originOf = (url = ''): string => (URL.canParse(url) ? new URL(url).origin : 'null');

export async function storedOrigins(key: string): Promise<string[]> {
  const { [key]: stored } = await browser.storage.local.get(key);
  return Array.isArray(stored) ? stored.filter(isWebOrigin) : [];
}

/**
 * A switch holds for one origin, port included. In Chromium a match pattern without a port matches every port, so the
 * pattern names it. In Firefox a pattern with a port matches nothing, so the script runs on every port and compares
 * the document's origin with the one in the script's own URL.
 */
export function documentsOf(origin: string): Partial<Scripting.RegisteredContentScript> {
  const { protocol, hostname, port } = new URL(origin);
  const host = IS_FIREFOX ? hostname : `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  return { matches: [`${protocol}//${host}/*`], runAt: 'document_start', allFrames: true, matchOriginAsFallback: true };
}

/** The path for a script that asks `registeredOrigin`. */
export const withOrigin = (script: string, origin: string): string =>
  IS_FIREFOX ? `${script}?origin=${encodeURIComponent(origin)}` : script;

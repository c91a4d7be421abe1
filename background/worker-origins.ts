/** The origins whose workers are recorded. Storage holds the list, and a registered content script mirrors it. */

const KEY = 'workerOrigins.v1';
const SCRIPT = 'content/worker-switch.iife.js';

const isWebOrigin = (origin: unknown): origin is string =>
  typeof origin === 'string' && /^https?:\/\/[^/*]+$/.test(origin);

export async function workerOrigins(): Promise<string[]> {
  const { [KEY]: stored } = await chrome.storage.local.get(KEY);
  return Array.isArray(stored) ? stored.filter(isWebOrigin) : [];
}

/**
 * In Chromium a pattern without a port matches every port. In Firefox one with a port matches nothing, so there the
 * script gets the origin in its own URL, and compares.
 */
function scriptFor(origin: string): chrome.scripting.RegisteredContentScript {
  const { protocol, hostname, port } = new URL(origin);
  const firefox = location.protocol === 'moz-extension:';
  const host = firefox ? hostname : `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  return {
    id: `worker-switch ${origin}`,
    js: [firefox ? `${SCRIPT}?origin=${encodeURIComponent(origin)}` : SCRIPT],
    matches: [`${protocol}//${host}/*`],
    runAt: 'document_start',
    allFrames: true,
    matchOriginAsFallback: true,
  };
}

async function register(origins: string[]): Promise<void> {
  await chrome.scripting.unregisterContentScripts();
  if (origins.length > 0) await chrome.scripting.registerContentScripts(origins.map(scriptFor));
}

let lastChange: Promise<unknown> = Promise.resolve();

/** One change at a time, or two panels could each undo the other's. */
function change(next: (origins: string[]) => string[]): Promise<void> {
  const done = lastChange.then(async () => {
    const origins = next(await workerOrigins());
    await register(origins);
    await chrome.storage.local.set({ [KEY]: origins });
  });
  lastChange = done.catch(() => undefined);
  return done;
}

export async function setWorkerSwitch(origins: string[], on: boolean): Promise<void> {
  const chosen = origins.filter(isWebOrigin);
  if (chosen.length === 0) throw new Error('Workers can be recorded only on pages served over http or https.');
  await change((before) => (on ? [...new Set([...before, ...chosen])] : before.filter((o) => !chosen.includes(o))));
}

export const restoreWorkerSwitch = (): Promise<void> => change((origins) => origins);

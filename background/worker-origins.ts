/** The origins whose workers are recorded. Storage holds the list, and registered content scripts mirror it. */
import { RECORDER_SCRIPT } from './recorder-script';

const KEY = 'workerOrigins.v1';
const SCRIPT = 'content/worker-switch.iife.js';

const isWebOrigin = (origin: unknown): origin is string =>
  typeof origin === 'string' && /^https?:\/\/[^/*]+$/.test(origin);

async function storedOrigins(): Promise<string[]> {
  const { [KEY]: stored } = await chrome.storage.local.get(KEY);
  return Array.isArray(stored) ? stored.filter(isWebOrigin) : [];
}

/**
 * In Chromium a pattern without a port matches every port. In Firefox one with a port matches nothing, so there the
 * script gets the origin in its own URL, and compares.
 */
function scriptsFor(origin: string): chrome.scripting.RegisteredContentScript[] {
  const { protocol, hostname, port } = new URL(origin);
  const firefox = location.protocol === 'moz-extension:';
  const host = firefox ? hostname : `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  const where: Partial<chrome.scripting.RegisteredContentScript> = {
    matches: [`${protocol}//${host}/*`],
    runAt: 'document_start',
    allFrames: true,
    matchOriginAsFallback: true,
  };
  return [
    {
      ...where,
      id: `worker-switch ${origin}`,
      js: [firefox ? `${SCRIPT}?origin=${encodeURIComponent(origin)}` : SCRIPT],
    },
    // A page's first script may start a worker, and cannot wait for the recorder.
    { ...where, id: `recorder ${origin}`, js: [RECORDER_SCRIPT], world: 'MAIN' },
  ];
}

async function register(origins: string[]): Promise<void> {
  const wanted = origins.flatMap(scriptsFor);
  const present = (await chrome.scripting.getRegisteredContentScripts()).map(({ id }) => id);
  const ids = present.filter((id) => !wanted.some((script) => script.id === id));
  const missing = wanted.filter(({ id }) => !present.includes(id));
  if (ids.length > 0) await chrome.scripting.unregisterContentScripts({ ids });
  if (missing.length > 0) await chrome.scripting.registerContentScripts(missing);
}

let lastChange: Promise<unknown> = Promise.resolve();

/** One thing at a time, or two panels could each undo the other's change. */
function inTurn<T>(work: (origins: string[]) => T | Promise<T>): Promise<T> {
  const done = lastChange.then(storedOrigins).then(work);
  lastChange = done.catch(() => undefined);
  return done;
}

/** Those whose next page will obey the switch. */
export const workerOrigins = (): Promise<string[]> => inTurn((origins) => origins);

export async function setWorkerSwitch(origins: string[], on: boolean): Promise<void> {
  const chosen = origins.filter(isWebOrigin);
  if (chosen.length === 0) throw new Error('Workers can be recorded only on pages served over http or https.');
  await inTurn(async (before) => {
    const after = on ? [...new Set([...before, ...chosen])] : before.filter((origin) => !chosen.includes(origin));
    await register(after);
    await chrome.storage.local.set({ [KEY]: after });
  });
}

export const restoreWorkerSwitch = (): Promise<void> => inTurn(register);

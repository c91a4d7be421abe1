/**
 * The origins whose workers are recorded. The list is in storage, and each origin on it has registered content scripts.
 */
import browser, { type Scripting } from 'webextension-polyfill';
import { RECORDER_SCRIPTS } from './recorder-script';

const STORAGE_KEY = 'workerOrigins.v1';
const SWITCH_SCRIPT = 'content/worker-switch.iife.js';

const isWebOrigin = (origin: unknown): origin is string =>
  typeof origin === 'string' && /^https?:\/\/[^/*]+$/.test(origin);

async function storedOrigins(): Promise<string[]> {
  const { [STORAGE_KEY]: stored } = await browser.storage.local.get(STORAGE_KEY);
  return Array.isArray(stored) ? stored.filter(isWebOrigin) : [];
}

/**
 * The switch holds for one origin, port included. In Chromium a match pattern without a port matches every port, so the
 * pattern names it. In Firefox a pattern with a port matches nothing, so the script runs on every port and compares
 * the document's origin with the one in the script's own URL.
 */
function scriptsFor(origin: string): Scripting.RegisteredContentScript[] {
  const { protocol, hostname, port } = new URL(origin);
  const firefox = location.protocol === 'moz-extension:';
  const host = firefox ? hostname : `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
  const where: Partial<Scripting.RegisteredContentScript> = {
    matches: [`${protocol}//${host}/*`],
    runAt: 'document_start',
    allFrames: true,
    matchOriginAsFallback: true,
  };
  return [
    {
      ...where,
      id: `worker-switch ${origin}`,
      js: [firefox ? `${SWITCH_SCRIPT}?origin=${encodeURIComponent(origin)}` : SWITCH_SCRIPT],
    },
    // A page's first script may start a worker, before the recorder could be injected on request.
    { ...where, id: `recorder ${origin}`, js: RECORDER_SCRIPTS, world: 'MAIN' },
  ];
}

async function register(origins: string[]): Promise<void> {
  const wanted = origins.flatMap(scriptsFor);
  const present = (await browser.scripting.getRegisteredContentScripts()).map(({ id }) => id);
  const ids = present.filter((id) => !wanted.some((script) => script.id === id));
  const missing = wanted.filter(({ id }) => !present.includes(id));
  if (ids.length > 0) await browser.scripting.unregisterContentScripts({ ids });
  if (missing.length > 0) await browser.scripting.registerContentScripts(missing);
}

let queue: Promise<unknown> = Promise.resolve();

/** Runs `work` on the stored origins after all earlier work, so that two panels cannot undo each other's changes. */
function enqueue<T>(work: (origins: string[]) => T | Promise<T>): Promise<T> {
  const done = queue.then(storedOrigins).then(work);
  queue = done.catch(() => undefined);
  return done;
}

/** Waits for changes under way, so the next page of each returned origin does have its workers recorded. */
export const workerOrigins = (): Promise<string[]> => enqueue((origins) => origins);

export async function setWorkerSwitch(origins: string[], on: boolean): Promise<void> {
  const chosen = origins.filter(isWebOrigin);
  if (chosen.length === 0) throw new Error('Workers can be recorded only on pages served over http or https.');
  await enqueue(async (before) => {
    const after = on ? [...new Set([...before, ...chosen])] : before.filter((origin) => !chosen.includes(origin));
    await register(after);
    await browser.storage.local.set({ [STORAGE_KEY]: after });
  });
}

export const restoreWorkerSwitch = (): Promise<void> => enqueue(register);

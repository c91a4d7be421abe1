/**
 * The origins whose workers are recorded. The list is in storage, and each origin on it has registered content scripts.
 */
import browser, { type Scripting } from 'webextension-polyfill';
import { offOrigins, offScriptsFor, storeOffOrigins } from './off-origins';
import { documentsOf, isWebOrigin, storedOrigins, withOrigin } from './origins';
import { RECORDER_SCRIPTS } from './recorder-script';

const STORAGE_KEY = 'workerOrigins.v1';
const SWITCH_SCRIPT = 'content/worker-switch.iife.js';

function scriptsFor(origin: string): Scripting.RegisteredContentScript[] {
  const where = documentsOf(origin);
  return [
    {
      ...where,
      id: `worker-switch ${origin}`,
      js: [withOrigin(SWITCH_SCRIPT, origin)],
    },
    // A page's first script may start a worker, before the recorder could be injected on request.
    { ...where, id: `recorder ${origin}`, js: RECORDER_SCRIPTS, world: 'MAIN' },
  ];
}

/** The registered scripts of both switches. An origin that is switched off gets no recorder, even for its workers. */
async function register(origins: string[], off?: string[]): Promise<void> {
  const sitesOff = off ?? (await offOrigins());
  const forWorkers = origins.filter((origin) => !sitesOff.includes(origin)).flatMap(scriptsFor);
  const forOff = sitesOff.flatMap(offScriptsFor);
  const present = (await browser.scripting.getRegisteredContentScripts()).map(({ id }) => id);
  // Scripts run in the order of their registration. In Firefox a recorder also runs on the other ports of its host, and
  // must come after the script that switches such a port off.
  const wanted = [...forOff, ...forWorkers];
  const staying = forOff.every(({ id }) => present.includes(id)) ? wanted : forOff;
  const ids = present.filter((id) => !staying.some((script) => script.id === id));
  const missing = wanted.filter(({ id }) => !present.includes(id) || ids.includes(id));
  if (ids.length > 0) await browser.scripting.unregisterContentScripts({ ids });
  if (missing.length > 0) await browser.scripting.registerContentScripts(missing);
}

let queue: Promise<unknown> = Promise.resolve();

/** Runs `work` on the stored origins after all earlier work, so that two panels cannot undo each other's changes. */
function enqueue<T>(work: (origins: string[]) => T | Promise<T>): Promise<T> {
  const done = queue.then(() => storedOrigins(STORAGE_KEY)).then(work);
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

/** It is here because it decides which of the workers' scripts are registered. It holds for any later page load. */
export async function setSiteSwitch(origin: string, off: boolean): Promise<void> {
  if (!isWebOrigin(origin)) throw new Error('Only a site that is served over http or https can be switched off.');
  await enqueue(async (origins) => {
    const others = (await offOrigins()).filter((other) => other !== origin);
    const after = off ? [...others, origin] : others;
    await register(origins, after);
    await storeOffOrigins(after);
  });
}

export const restoreSwitches = (): Promise<void> => enqueue(register);

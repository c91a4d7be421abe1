/** The origins whose workers are recorded. Storage holds the list, and a registered content script mirrors it. */

const KEY = 'workerOrigins.v1';
const SCRIPT = { id: 'worker-switch', file: 'content/worker-switch.iife.js' };

const isWebOrigin = (origin: unknown): origin is string =>
  typeof origin === 'string' && /^https?:\/\/[^/*]+$/.test(origin);

export async function workerOrigins(): Promise<string[]> {
  const { [KEY]: stored } = await chrome.storage.local.get(KEY);
  return Array.isArray(stored) ? stored.filter(isWebOrigin) : [];
}

/** A pattern without a port would match every port. */
function patternOf(origin: string): string {
  const { protocol, hostname, port } = new URL(origin);
  return `${protocol}//${hostname}:${port || (protocol === 'https:' ? 443 : 80)}/*`;
}

async function register(origins: string[]): Promise<void> {
  await chrome.scripting.unregisterContentScripts();
  if (origins.length === 0) return;
  await chrome.scripting.registerContentScripts([
    {
      id: SCRIPT.id,
      js: [SCRIPT.file],
      matches: origins.map(patternOf),
      runAt: 'document_start',
      allFrames: true,
      matchOriginAsFallback: true,
    },
  ]);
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

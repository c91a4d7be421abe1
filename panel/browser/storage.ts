/** Preferences and mutes in extension storage. What a release has stored must keep loading, so never rename a key. */
import browser from 'webextension-polyfill';
import { mutedKey, signaturesIn } from '../../src/extension/stored-mutes';
import { parsePreferences, type Preferences } from '../model/preferences';

const VERSION = 1;
const PREFERENCES_KEY = 'preferences';

/** Muted problems of one origin. Beyond this number the oldest are unmuted. */
export const MAX_MUTED = 1_000;

/** A failure reads as an empty value, since recording must start even when storage fails. */
async function read(key: string): Promise<Record<string, unknown>> {
  try {
    const { [key]: stored } = await browser.storage.local.get(key);
    return { ...(stored as object | undefined) };
  } catch {
    return {};
  }
}

let writes: Promise<unknown> = Promise.resolve();

/** Reads first, to keep what another tab's panel, or a later release, has stored under the same key. */
function change(key: string, patch: (stored: Record<string, unknown>) => object): Promise<void> {
  const write = writes.then(async () => {
    const stored = await read(key);
    await browser.storage.local.set({ [key]: { version: VERSION, ...stored, ...patch(stored) } });
  });
  writes = write.catch(() => {});
  return write;
}

export async function loadPreferences(): Promise<Preferences> {
  return parsePreferences(await read(PREFERENCES_KEY));
}

export const savePreferences = (patch: Partial<Preferences>): Promise<void> => change(PREFERENCES_KEY, () => patch);

export async function loadMuted(origin: string): Promise<string[]> {
  await writes;
  return signaturesIn(await read(mutedKey(origin)));
}

export function saveMuted(origin: string, edit: (signatures: string[]) => string[]): Promise<void> {
  return change(mutedKey(origin), (stored) => ({ signatures: edit(signaturesIn(stored)).slice(-MAX_MUTED) }));
}

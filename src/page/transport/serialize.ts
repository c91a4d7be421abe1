import { Math, Object, stringify } from '../../instrument/platform/builtins';
import type { Update } from '../../protocol/messages';
import { LIMITS } from '../../report/limits';
import { COLLECTIONS } from '../../report/reducer';

export function countEntries(update: Update): number {
  return COLLECTIONS.reduce((sum, collection) => sum + update[collection].length, 0);
}

/** Entries `from` to `to`, counting through COLLECTIONS in order, so that no problem is sent before its objects. */
function slice(update: Update, from: number, to: number): Update {
  const part = { ...update, reset: update.reset && from === 0 };
  let offset = 0;
  for (const collection of COLLECTIONS) {
    const entries = update[collection];
    Object.assign(part, { [collection]: entries.slice(Math.max(from - offset, 0), Math.max(to - offset, 0)) });
    offset += entries.length;
  }
  return part;
}

/** The update as JSON, in as many parts as it takes to keep each within the limit. */
export function serialize(update: Update, limit: number = LIMITS.update): string[] {
  const text = stringify(update);
  const total = countEntries(update);
  if (text.length <= limit || total <= 1) return [text];
  const half = total >> 1;
  return [...serialize(slice(update, 0, half), limit), ...serialize(slice(update, half, total), limit)];
}

/** Finds an entry of a report. Any look-up can miss, since the ids come from a page or a file. */
export type FindById<T> = (id: string | null) => T | undefined;

export function indexById<T extends { id: string }>(entries: readonly T[]): FindById<T> {
  const byId = new Map<string | null, T>();
  for (const entry of entries) byId.set(entry.id, entry);
  return (id) => byId.get(id);
}

/** A Map or a WeakMap. */
interface Cache<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value for a key, which is made on first use. */
export function cached<Key, Value>(cache: Cache<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

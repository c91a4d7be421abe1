import { WeakMap } from './builtins';

/**
 * Gives a function that makes one value for each object, on first use, and keeps it for as long as that object lives.
 * This is how a feature keeps data about a call or a device without adding a field to the model's class.
 */
export function perObject<Key extends object, Value>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) values.set(key, (value = create(key)));
    return value;
  };
}

/** Two ways to keep one value for each object, made on first use and kept for as long as that object lives. */
import { WeakMap } from './builtins';

/** A constructor that returns its argument lets a subclass put its private fields on any object. */
export class FieldHost {
  constructor(object: object) {
    return object;
  }
}

/**
 * How a feature keeps data about one of our objects, such as a failure or a device, without that object's class knowing.
 * The value is in a private field. A WeakMap would stay as large as the most keys it ever had between two collections.
 */
export function perObject<Key extends object, Value>(create: (key: Key) => Value): (key: Key) => Value {
  class Holder extends FieldHost {
    #value: Value;

    constructor(key: Key) {
      const value = create(key);
      super(key);
      this.#value = value;
    }

    static valueFor(this: void, key: Key): Value {
      return #value in key ? (key as Holder).#value : new Holder(key).#value;
    }
  }
  return Holder.valueFor;
}

/**
 * Caches a function's results in a WeakMap, which leaves the key as it is. That matters for the page's objects, and for
 * those that the hot path reads.
 */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) values.set(key, (value = compute(key)));
    return value;
  };
}

/** Fills in what the IDL says about the members and arguments that a page has left out. */
import { Array, Object } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { defaultsOf, type Dictionary, type Shape } from './shapes';

type Members = Record<string, unknown>;

/** A size, an origin or a colour may be given as a list, in the order of its dictionary's members. */
function fromList(list: unknown[], { members }: Dictionary): Members {
  return Object.fromEntries([...members.keys()].map((name, index) => [name, list[index]]));
}

/**
 * A recorded argument with its defaults at every depth, and without members that WebGPU ignores. Sizes, origins and
 * colours always come out as dictionaries. `copy` itself is not changed.
 */
export function withDefaults(copy: unknown, { dictionary, items }: Shape): unknown {
  if (!isObject(copy)) return copy;
  if (Array.isArray(copy) && !dictionary) return items ? copy.map((item) => withDefaults(item, items)) : copy;
  // Where the IDL allows a dictionary or a GPU object, this may be the object.
  if (!dictionary || !(Array.isArray(copy) || Object.getPrototypeOf(copy) === Object.prototype)) return copy;

  const given = Array.isArray(copy) ? fromList(copy, dictionary) : (copy as Members);
  const defaults = defaultsOf(dictionary.name);
  const complete: Members = {};
  for (const [name, shape] of dictionary.members) {
    const value = orDefault(given[name], defaults[name], shape);
    if (value !== undefined) complete[name] = value;
  }
  return complete;
}

/**
 * `given` with its defaults, or else `fallback`. The IDL reads null as an empty dictionary where one is the default.
 */
export function orDefault(given: unknown, fallback: unknown, shape: Shape): unknown {
  const isLeftOut = given === undefined || (given === null && isObject(fallback));
  return withDefaults(isLeftOut ? fallback : given, shape);
}

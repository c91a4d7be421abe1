/** Pages reuse and change their descriptors, so a call that may have to be repeated needs a copy. */
import { Array, Object, Symbol } from './builtins';

/** How the names of the members begin that hold a dictionary or a list. An engine's own fields are not walked. */
const NESTED =
  /^(\d|vertex|fragment|compute|constants|buffer|attributes|targets|blend|color|alpha|primitive|depthStencil|stencil|multisample|entries|sampler|texture|storage|external|bindGroupLayouts)/;
/** No descriptor is deeper, but an engine's field with one of those names may lead in a circle. */
const DEEPEST = 6;

/**
 * Reads through property descriptors, which runs no getter and no `get` trap of the page's. Calls `onGetter` where the
 * browser may therefore have read more than the copy has.
 */
export function copyDescriptor(value: unknown, onGetter: () => void, depth = 0): unknown {
  // WebGPU's own objects have a tag, and so has a Set.
  if (!value || typeof value !== 'object' || depth > DEEPEST || Symbol.toStringTag in value) return value;
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  const addMembers = (owner: object): void => {
    const parent = Object.getPrototypeOf(owner) as object | null;
    // Members may be inherited, from anything short of Object.prototype.
    if (parent && Object.getPrototypeOf(parent) && !Array.isArray(owner)) addMembers(parent);
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (get) onGetter();
      copy[key] = NESTED.test(key) ? copyDescriptor(value, onGetter, depth + 1) : value;
    }
  };
  addMembers(value);
  return copy;
}

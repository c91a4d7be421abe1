/**
 * A variant is a description of one of the page's objects with something changed, from which a twin can be made. It lets
 * us ask the browser what it would have said then. This file only describes; `experiments.ts` asks.
 */
import { Call, type CallSite } from '../model/call';
import { identify, Tracked } from '../model/objects';
import { Array, Object } from '../platform/builtins';
import { isObject } from '../platform/realm';

/** One place at which a call names a buffer or a texture, directly or through a view or a bind group. */
export interface ResourceUse {
  resource: Tracked;
  /** The call or command. */
  site: CallSite;
  /** The argument's position, and then the members and indexes that lead to it or to its bind group. */
  path: string[];
  group: Tracked | null;
  /** Its binding number, in `group` or in the descriptor of a bind group. */
  binding: number | null;
  view: Tracked | null;
}

/** Gives the variant to use at one place, or nothing for the original. */
export type Replace = (use: ResourceUse) => Tracked | undefined;

/** Like `object`, but made by a call with these arguments and on this target. */
function remade(object: Tracked, args: unknown[], target = object.created!.target): Tracked {
  const variant = new Tracked(object.type, object.device, object.number);
  variant.label = object.label;
  variant.created = Object.assign(new Call(object.created!.method, null, target, args, 0), { result: variant });
  return variant;
}

/** An object whose descriptor has these members in place of its own. Without any, it is an equal but separate object. */
export function variantOf(object: Tracked, changes: { label?: string; [member: string]: unknown } = {}): Tracked {
  const descriptor = { ...(object.canvasDescriptor ?? object.descriptor()), label: object.label, ...changes };
  const variant = remade(object, [descriptor]);
  if (object.fromCanvas) variant.canvasDescriptor = descriptor as GPUTextureDescriptor;
  variant.label = descriptor.label;
  return variant;
}

type Place = Omit<ResourceUse, 'resource'>;

function replaceInObject(object: Tracked, place: Place, replace: Replace): Tracked | undefined {
  const { type, created } = object;
  if (!created) return undefined;
  if (type === 'GPUBuffer' || type === 'GPUTexture') return replace({ ...place, resource: object });
  if (type === 'GPUTextureView' && created.target) {
    const texture = replaceInObject(created.target, { ...place, view: object }, replace);
    // A message about the view is one about its texture, so the view takes a new label too.
    const label = texture?.label === created.target.label ? object.label : texture?.label;
    return texture && remade(object, [{ ...object.descriptor(), label }], texture);
  }
  if (type !== 'GPUBindGroup') return undefined;
  const args = replaceIn(created.args, { ...place, group: object }, replace);
  return args === created.args ? undefined : remade(object, args as unknown[]);
}

/** Gives `value` itself if nothing in it was replaced. */
function replaceIn(value: unknown, place: Place, replace: Replace): unknown {
  if (!isObject(value)) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) {
    const object = value instanceof Tracked ? value : identify(value);
    return (object && replaceInObject(object, place, replace)) ?? value;
  }
  const { binding = place.binding } = value as { binding?: number };
  let copy: object | undefined;
  for (const [key, item] of Object.entries(value)) {
    const path = place.group ? place.path : [...place.path, key];
    const replaced = replaceIn(item, { ...place, path, binding }, replace);
    if (Object.is(replaced, item)) continue;
    copy ??= Array.isArray(value) ? [...(value as unknown[])] : { ...value };
    Object.assign(copy, { [key]: replaced });
  }
  return copy ?? value;
}

/** The arguments of a call or a command, with variants wherever `replace` gives one. It is asked in a fixed order. */
export function withVariants(site: CallSite & { args: unknown[] }, replace: Replace): unknown[] {
  return replaceIn(site.args, { site, path: [], group: null, binding: null, view: null }, replace) as unknown[];
}

export function resourceUsesOf(site: CallSite & { args: unknown[] }): ResourceUse[] {
  const uses: ResourceUse[] = [];
  withVariants(site, (use) => void uses.push(use));
  return uses;
}

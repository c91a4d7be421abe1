/**
 * Compute-heavy pages make the same bind groups over and over, and a scope around each would cost more than the call.
 * So we remember what the browser has accepted, and ask only about what is new.
 */
import type { DeviceState } from '../devices';
import { Tracked } from '../objects';
import type { Behaviour } from './guard';

const MOST_REMEMBERED = 8_192;

interface Entry {
  binding: number;
  resource: Tracked | { buffer: Tracked; offset?: number; size?: number };
}

interface Descriptor {
  label?: unknown;
  layout: Tracked;
  entries: Entry[];
}

/** The arguments of accepted calls, by `keyOf`. */
const acceptedByDevice = new WeakMap<DeviceState, Map<number, [Descriptor]>>();
/** The first accepted layout at each index of a pipeline. It stands for the later ones, which are new objects. */
const layoutsByPipeline = new WeakMap<Tracked, Map<unknown, Tracked>>();

function canonical(layout: Tracked): Tracked {
  const { created } = layout;
  if (created?.method.spec.role !== 'get-layout') return layout;
  return layoutsByPipeline.get(created.target!)?.get(created.args[0]) ?? layout;
}

const isNumber = (value: unknown = 0): boolean => typeof value === 'number';

/** A small integer that is alike for alike descriptors; undefined for a descriptor that is not plain and whole. */
function keyOf(descriptor: Partial<Descriptor> | null | undefined): number | undefined {
  if (!(descriptor?.layout instanceof Tracked) || !Array.isArray(descriptor.entries)) return undefined;
  let key = canonical(descriptor.layout).number;
  for (const entry of descriptor.entries as (Entry | null | undefined)[]) {
    const bound = entry?.resource;
    const range = bound instanceof Tracked ? undefined : bound;
    const object = range ? range.buffer : bound;
    if (!(object instanceof Tracked) || typeof entry?.binding !== 'number') return undefined;
    // Firefox refuses a destroyed resource here already.
    if (object.destroyed || (!range && object.created?.target?.destroyed)) return undefined;
    if (!isNumber(range?.offset) || !isNumber(range?.size)) return undefined;
    key = Math.imul(Math.imul(key, 8191) + object.number, 131) + (range?.offset ?? 0) + 31 * (range?.size ?? 0);
  }
  return key & 0x3fffffff;
}

function sameEntry({ binding, resource: a }: Entry, other: Entry): boolean {
  const b = other.resource;
  if (binding !== other.binding) return false;
  if (a instanceof Tracked || b instanceof Tracked) return a === b;
  return a.buffer === b.buffer && a.offset === b.offset && a.size === b.size;
}

export const bindGroup: Behaviour = {
  isRoutine({ call, state }) {
    const [descriptor] = call.args as [Descriptor];
    const key = keyOf(descriptor);
    const earlier = state && key !== undefined ? acceptedByDevice.get(state)?.get(key) : undefined;
    if (!earlier) return false;
    const [{ label, layout, entries }] = earlier;
    if (canonical(layout) !== canonical(descriptor.layout) || entries.length !== descriptor.entries.length)
      return false;
    for (let index = 0; index < entries.length; index++) {
      if (!sameEntry(entries[index]!, descriptor.entries[index]!)) return false;
    }
    // Each new bind group outlives several collections, so one copy of the descriptor serves them all.
    if (label === descriptor.label && layout === descriptor.layout) call.args = earlier;
    return true;
  },
  accepted({ call, state }) {
    const args = call.args as [Descriptor];
    const key = keyOf(args[0]);
    if (key === undefined) return;
    const accepted = acceptedByDevice.get(state!) ?? new Map<number, [Descriptor]>();
    if (accepted.size >= MOST_REMEMBERED) accepted.clear();
    acceptedByDevice.set(state!, accepted.set(key, args));
  },
};

export const getLayout: Behaviour = {
  isRoutine: ({ call }) => Boolean(call.target && layoutsByPipeline.get(call.target)?.has(call.args[0])),
  accepted({ call: { target, args, result } }) {
    if (!target || !result || typeof args[0] !== 'number') return;
    const layouts = layoutsByPipeline.get(target) ?? new Map<unknown, Tracked>();
    if (!layouts.has(args[0])) layoutsByPipeline.set(target, layouts.set(args[0], result));
  },
};

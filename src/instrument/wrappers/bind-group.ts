/**
 * Compute-heavy pages make the same bind groups over and over, and a scope around each would cost more than the call.
 * So we remember what the browser has accepted, and ask only about what is new.
 */
import { isObject } from '../host';
import { Tracked } from '../objects';
import type { Behaviour } from './guard';

const MOST_RANGES = 4_096;

/** One entry of the bind groups that a layout has taken: for each resource, the accepted size at each offset. */
interface Slot {
  binding: unknown;
  resources: WeakMap<Tracked, Map<unknown, unknown>>;
}

interface Binding {
  resource: Tracked;
  offset?: unknown;
  size?: unknown;
}

type Entry = { binding?: unknown; resource?: unknown } | null | undefined;
type Descriptor = { layout?: unknown; entries?: unknown } | null | undefined;

const slotsByLayout = new WeakMap<Tracked, Slot[]>();
/** The first accepted layout at each index of a pipeline. It stands for the later ones, which are new objects. */
const layoutsByPipeline = new WeakMap<Tracked, Map<unknown, Tracked>>();

function canonical(layout: unknown): Tracked | undefined {
  if (!(layout instanceof Tracked)) return undefined;
  const { created } = layout;
  return (
    (created?.method.spec.role === 'get-layout' && layoutsByPipeline.get(created.target!)?.get(created.args[0])) ||
    layout
  );
}

function bindingOf(resource: unknown): Binding | undefined {
  if (resource instanceof Tracked) return { resource };
  const { buffer, offset, size } = (resource ?? {}) as Record<string, unknown>;
  return buffer instanceof Tracked && !isObject(offset) && !isObject(size)
    ? { resource: buffer, offset, size }
    : undefined;
}

function wasAccepted(slot: Slot, entry: Entry): boolean {
  const bound = entry?.binding === slot.binding ? bindingOf(entry?.resource) : undefined;
  // Firefox refuses a destroyed resource here already.
  if (!bound || bound.resource.destroyed || bound.resource.created?.target?.destroyed) return false;
  const sizes = slot.resources.get(bound.resource);
  return sizes !== undefined && sizes.has(bound.offset) && sizes.get(bound.offset) === bound.size;
}

export const bindGroup: Behaviour = {
  isRoutine({ copies, state }) {
    const descriptor = copies[0] as Descriptor;
    const layout = canonical(descriptor?.layout);
    const slots = layout?.device === state ? slotsByLayout.get(layout) : undefined;
    const entries = descriptor?.entries;
    if (!slots || !Array.isArray(entries) || entries.length !== slots.length) return false;
    return slots.every((slot, index) => wasAccepted(slot, entries[index] as Entry));
  },
  accepted({ copies, state }) {
    const descriptor = copies[0] as Descriptor;
    const layout = canonical(descriptor?.layout);
    if (!layout || !Array.isArray(descriptor?.entries)) return;
    layout.device ??= state;
    const entries = descriptor.entries as Entry[];
    const slots =
      slotsByLayout.get(layout) ?? entries.map((entry) => ({ binding: entry?.binding, resources: new WeakMap() }));
    slotsByLayout.set(layout, slots);
    slots.forEach(({ binding, resources }: Slot, index) => {
      const bound = entries[index]?.binding === binding && !isObject(binding) && bindingOf(entries[index]?.resource);
      if (!bound) return;
      const sizes = resources.get(bound.resource) ?? new Map();
      if (sizes.size < MOST_RANGES) resources.set(bound.resource, sizes.set(bound.offset, bound.size));
    });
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

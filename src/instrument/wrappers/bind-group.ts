/**
 * Compute-heavy pages make the same bind groups over and over, and a scope around each would cost more than the call.
 * So we remember what the browser has accepted, and ask only about what is new.
 */
import { hasAtMost, matches, own, readCopied, readGiven, signature, type Parts } from '../calls/bind-group-signature';
import type { DeviceState } from '../devices';
import { lookUp, Tracked } from '../objects';
import { Boolean, Map, Math, WeakMap } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { Sketch } from '../sketch';
import type { Runner } from './detailed';
import { guarded, type Behaviour } from './guard';
import { afterException, attempt } from './outcome';

const MOST_REMEMBERED = 8_192;

interface Descriptor {
  label?: unknown;
  layout: Tracked;
  entries: unknown;
}

export interface AcceptedGroup {
  parts: Parts;
  args: [Descriptor];
}

/** The first accepted layout at each index of a pipeline. It stands for the later ones, which are new objects. */
const layoutsByPipeline = new WeakMap<Tracked, Map<unknown, Tracked>>();

function canonical(layout: Tracked): Tracked {
  if (layout.sameAs) return layout.sameAs;
  const { created } = layout;
  if (created?.method.spec.role !== 'get-layout' || !created.target) return layout;
  layout.sameAs = layoutsByPipeline.get(created.target)?.get(created.args[0]) ?? null;
  return layout.sameAs ?? layout;
}

/** Of the entries just read, with this layout. */
const keyOf = (layout: Tracked): number => (signature.key + Math.imul(canonical(layout).number, 524_287)) & 0x3fffffff;

function readSnapshot(descriptor: unknown): descriptor is Descriptor {
  const { layout, entries } = (descriptor ?? {}) as Partial<Descriptor>;
  return layout instanceof Tracked && readCopied(entries);
}

/** The arguments to keep, if the browser has accepted the entries just read with this layout. */
function recall(state: DeviceState | null, layout: Tracked, label: unknown): [Descriptor] | undefined {
  const earlier = state?.acceptedGroups.get(keyOf(layout));
  if (!earlier || !matches(earlier.parts)) return undefined;
  const known = earlier.args[0];
  // Each new bind group outlives several collections, so one copy of the entries serves them all.
  if (layout === known.layout && label === known.label) return earlier.args;
  if (canonical(layout) !== canonical(known.layout)) return undefined;
  return [label === undefined ? { layout, entries: known.entries } : { label, layout, entries: known.entries }];
}

function recallGiven(state: DeviceState | null, given: unknown): [Descriptor] | undefined {
  try {
    if (!isObject(given)) return undefined;
    const label = 'label' in given ? (own(given, 'label') ?? null) : undefined;
    if (label === undefined ? !hasAtMost(2, given) : typeof label !== 'string' || !hasAtMost(3, given))
      return undefined;
    const layout = lookUp(own(given, 'layout'));
    return layout && readGiven(own(given, 'entries')) ? recall(state, layout, label) : undefined;
  } catch {
    // A Proxy's trap has thrown, so the call takes the long way.
    return undefined;
  }
}

const run = guarded({
  isRoutine({ call, state }) {
    const [descriptor] = call.args;
    const args = readSnapshot(descriptor) ? recall(state, descriptor.layout, descriptor.label) : undefined;
    if (args) call.args = args;
    return args !== undefined;
  },
  accepted({ call, state }) {
    const [descriptor] = call.args;
    if (!readSnapshot(descriptor)) return;
    const accepted = state!.acceptedGroups;
    if (accepted.size >= MOST_REMEMBERED) accepted.clear();
    accepted.set(keyOf(descriptor.layout), { parts: signature.parts.slice(0, signature.length), args: [descriptor] });
  },
});

/** Past the stack budget, a routine call needs only a sketch of its result. */
export const createBindGroup: Runner = (method, original, self, args) => {
  const device = method.lean && args.length === 1 ? lookUp(self) : undefined;
  const known = device && recallGiven(device.device, args[0]);
  if (!known) return run(method, original, self, args);
  method.calls++;
  const outcome = attempt(original, self, args);
  if (outcome.threw) return afterException(method, self, outcome.value, args);
  if (isObject(outcome.value)) new Sketch(outcome.value, method, device, known, known[0].label);
  return outcome;
};

export const getLayout: Behaviour = {
  isRoutine: ({ call }) => Boolean(call.target && layoutsByPipeline.get(call.target)?.has(call.args[0])),
  accepted({ call: { target, args, result } }) {
    if (!target || !result || typeof args[0] !== 'number') return;
    const layouts = layoutsByPipeline.get(target) ?? new Map<unknown, Tracked>();
    if (!layouts.has(args[0])) layoutsByPipeline.set(target, layouts.set(args[0], result));
  },
};

/**
 * Compute-heavy pages make the same bind groups over and over, and a scope around each would cost more than the call.
 * So we remember what the browser has accepted, and ask only about what is new.
 */
import type { TrackedDevice } from '../model/device';
import { LazyTracked } from '../model/lazy-tracked';
import { lookUp, Tracked } from '../model/objects';
import { Boolean, Map, Math, WeakMap } from '../platform/builtins';
import { perObject } from '../platform/per-object';
import { isObject } from '../platform/realm';
import { hasAtMost, lastRead, matchesLastRead, own, readCopied, readGiven, type Parts } from './bind-group-entries';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded } from './guard';
import { attempt } from './outcome';
import type { Services } from './services';

const MOST_REMEMBERED = 8_192;

interface Descriptor {
  label?: unknown;
  layout: Tracked;
  entries: unknown;
}

interface AcceptedGroup {
  parts: Parts;
  args: [Descriptor];
}

/** Whether a copied descriptor is whole. If so, its entries are in `lastRead`. */
function readSnapshot(descriptor: unknown): descriptor is Descriptor {
  const { layout, entries } = (descriptor ?? {}) as Partial<Descriptor>;
  return layout instanceof Tracked && readCopied(entries);
}

/** The bind groups and the automatic layouts that the browser has accepted. */
class Accepted {
  /** By pipeline and index: the first accepted layout. getBindGroupLayout makes a new but equal object on each call. */
  readonly layouts = new WeakMap<Tracked, Map<unknown, Tracked>>();
  private readonly groupsOf = perObject<TrackedDevice, Map<number, AcceptedGroup>>(() => new Map());

  remember(device: TrackedDevice, descriptor: unknown): void {
    if (!readSnapshot(descriptor)) return;
    const groups = this.groupsOf(device);
    if (groups.size >= MOST_REMEMBERED) groups.clear();
    groups.set(this.keyOf(descriptor.layout), { parts: lastRead.parts.slice(0, lastRead.length), args: [descriptor] });
  }

  /** If the browser has accepted the like of a copied descriptor: the arguments to keep for the call. */
  recallCopied(device: TrackedDevice | null, descriptor: unknown): [Descriptor] | undefined {
    return readSnapshot(descriptor) ? this.recall(device, descriptor.layout, descriptor.label) : undefined;
  }

  /** The same for the page's own descriptor, without copying it. */
  recallGiven(device: TrackedDevice | null, given: unknown): [Descriptor] | undefined {
    try {
      if (!isObject(given)) return undefined;
      const label = 'label' in given ? (own(given, 'label') ?? null) : undefined;
      if (label === undefined ? !hasAtMost(2, given) : typeof label !== 'string' || !hasAtMost(3, given))
        return undefined;
      const layout = lookUp(own(given, 'layout'));
      return layout && readGiven(own(given, 'entries')) ? this.recall(device, layout, label) : undefined;
    } catch {
      // A Proxy's trap has thrown, so the call does without the shortcut.
      return undefined;
    }
  }

  private recall(device: TrackedDevice | null, layout: Tracked, label: unknown): [Descriptor] | undefined {
    const earlier = device && this.groupsOf(device).get(this.keyOf(layout));
    if (!earlier || !matchesLastRead(earlier.parts)) return undefined;
    const known = earlier.args[0];
    // Equal bind groups share one copy of their entries. Each outlives several garbage collections, so copies are
    // costly.
    if (layout === known.layout && label === known.label) return earlier.args;
    if (this.canonical(layout) !== this.canonical(known.layout)) return undefined;
    return [label === undefined ? { layout, entries: known.entries } : { label, layout, entries: known.entries }];
  }

  /** One object for all layouts that are known to be equal. */
  private canonical(layout: Tracked): Tracked {
    if (layout.equalLayout) return layout.equalLayout;
    const { created } = layout;
    if (created?.method.spec.role !== 'get-layout' || !created.target) return layout;
    layout.equalLayout = this.layouts.get(created.target)?.get(created.args[0]) ?? null;
    return layout.equalLayout ?? layout;
  }

  /** A hash of the entries in `lastRead` and this layout. */
  private keyOf(layout: Tracked): number {
    return (lastRead.hash + Math.imul(this.canonical(layout).number, 524_287)) & 0x3fffffff;
  }
}

export function bindGroupRunners(services: Services): { createBindGroup: Runner; getLayout: Runner } {
  const accepted = new Accepted();

  const createInFull = guarded(services, {
    isRoutine({ call, device }) {
      const args = accepted.recallCopied(device, call.args[0]);
      if (args) call.args = args;
      return args !== undefined;
    },
    onAccepted: ({ call, device }) => accepted.remember(device!, call.args[0]),
  });

  /** Once the stack budget is spent, a routine call is neither copied nor tracked in full. */
  const createBindGroup: Runner = (method, original, self, args) => {
    const target = method.overBudget && args.length === 1 ? lookUp(self) : undefined;
    const known = target && accepted.recallGiven(target.device, args[0]);
    if (!known) return createInFull(method, original, self, args);
    method.calls++;
    const outcome = attempt(original, self, args);
    if (outcome.threw) return afterException(services, method, self, outcome.value, args);
    if (isObject(outcome.value)) new LazyTracked(outcome.value, method, target, known, known[0].label);
    return outcome;
  };

  const getLayout = guarded(services, {
    isRoutine: ({ call }) => Boolean(call.target && accepted.layouts.get(call.target)?.has(call.args[0])),
    onAccepted({ call: { target, args, result } }) {
      if (!target || !result || typeof args[0] !== 'number') return;
      const layouts = accepted.layouts.get(target) ?? new Map<unknown, Tracked>();
      if (!layouts.has(args[0])) accepted.layouts.set(target, layouts.set(args[0], result));
    },
  });

  return { createBindGroup, getLayout };
}

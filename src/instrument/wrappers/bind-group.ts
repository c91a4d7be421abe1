/**
 * The shortcuts for a kernel's bind group and its layout. Each calls the browser itself, and not through `attempt`,
 * since a JavaScript engine makes a call faster where it has always been to the same function.
 */
import { Call } from '../model/call';
import { hold } from '../model/holdings';
import { LazyTracked } from '../model/lazy-tracked';
import type { Method } from '../model/method';
import { Tracked } from '../model/objects';
import type { Pattern } from '../model/pattern';
import { keepReal, mapObjects, snapshot } from '../model/snapshot';
import { deviceTagOf, pipelineTagOf, tagBinding } from '../model/tag';
import { roughStamp } from '../platform/clock';
import { isObject } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { isReadable, readGroup, type ReadGroup } from './bind-group-reader';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded, type Behaviour } from './guard';
import type { Services } from './services';

/** Examining a frame must make such a bind group again, since it fits no pipeline but its own. */
const isForAutoLayout = (layout: unknown): boolean =>
  (layout as Tracked | undefined)?.created?.target?.type === 'GPURenderPipeline';

const holdEntries: Behaviour = {
  after({ call, forwarded }, group) {
    const { layout, entries } = call.args[0] as Record<string, unknown>;
    if (!isForAutoLayout(layout) || !isObject(group)) return;
    let isComplete = true;
    const real = mapObjects(entries, (object) => (object as Tracked).ref?.deref() ?? (isComplete = false));
    // Objects that are made in every frame have no weak reference. A descriptor with getters is not read again.
    const again = isComplete
      ? undefined
      : (snapshot(call.method, forwarded, keepReal).copies[0] as { entries?: unknown });
    const held = isComplete ? real : again?.entries;
    if (held) hold(group, held as unknown[]);
  },
};

/** On a busy page, a routine bind group gets no snapshot, and is not tracked in full. */
export function createBindGroup(services: Services): Runner {
  const { budget } = services.model;
  const inFull = guarded(services, holdEntries);
  return (method, original, self, args) => {
    const target = args.length === 1 && budget.allowsShortcut(method) ? deviceTagOf(self) : undefined;
    const descriptor = args[0];
    if (!target?.device || !isReadable(descriptor)) return inFull(method, original, self, args);
    let read: ReadGroup;
    try {
      read = readGroup(descriptor);
    } catch (error) {
      method.calls++;
      return afterException(services, method, self, error, args);
    }
    const { copy, bindings } = read;
    if (!bindings || !services.routines.knowsBindings(method, target.device, bindings))
      return inFull(method, original, self, [copy]);
    method.calls++;
    let value: unknown;
    try {
      value = original.call(self, copy);
    } catch (error) {
      return afterException(services, method, self, error, args);
    }
    const trace = method.overBudget ? null : budget.trace(method, true);
    if (isObject(value)) tagBinding(value, new LazyTracked(method, target, copy.label, trace, bindings));
    if (isForAutoLayout(bindings[0]) && isObject(value)) hold(value, copy.entries as unknown[]);
    return { value, threw: false, stop: null, trace };
  };
}

function trackLayout(method: Method, pipeline: Tracked, index: number, pattern: Pattern, trace: Trace | null): Tracked {
  const layout = new Tracked('GPUBindGroupLayout', pipeline.device);
  layout.pattern = pattern;
  (layout.created = new Call(method, trace, pipeline, [index], roughStamp())).result = layout;
  if (!trace) (pipeline.layouts ??= [])[index] = layout;
  return layout;
}

/**
 * The same for getBindGroupLayout, which makes a new but equal object on each call. Without a stack nothing tells those
 * apart, so they share one `Tracked`.
 */
export function getLayout(services: Services): Runner {
  const { budget } = services.model;
  const inFull = guarded(services);
  return (method, original, self, args) => {
    const index = args[0];
    const pipeline = args.length === 1 && budget.allowsShortcut(method) ? pipelineTagOf(self) : undefined;
    if (!(pipeline instanceof Tracked) || typeof index !== 'number') return inFull(method, original, self, args);
    const shared = pipeline.layouts?.[index];
    const pattern = shared?.pattern ?? services.routines.layoutOf(method, pipeline, index);
    if (!pattern) return inFull(method, original, self, args);
    method.calls++;
    let value: unknown;
    try {
      value = original.call(self, index);
    } catch (error) {
      return afterException(services, method, self, error, args);
    }
    const trace = method.overBudget ? null : budget.trace(method, true);
    if (isObject(value)) tagBinding(value, (!trace && shared) || trackLayout(method, pipeline, index, pattern, trace));
    return { value, threw: false, stop: null, trace };
  };
}

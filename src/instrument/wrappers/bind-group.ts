import { Call } from '../model/call';
import { LazyTracked } from '../model/lazy-tracked';
import type { Method } from '../model/method';
import { Tracked } from '../model/objects';
import type { Pattern } from '../model/pattern';
import { tag } from '../model/tag';
import { roughStamp } from '../platform/clock';
import { isObject } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { isReadable, readGroup, type ReadGroup } from './bind-group-reader';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded } from './guard';
import type { Services } from './services';
import { callRoutine, shortcutTarget } from './shortcut';

/** On a busy page, a routine bind group gets no snapshot, and is not tracked in full. */
export function createBindGroup(services: Services): Runner {
  const inFull = guarded(services);
  return (method, original, self, args) => {
    const target = args.length === 1 ? shortcutTarget(services, method, self) : undefined;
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
    const outcome = callRoutine(services, method, original, self, [copy]);
    if (!outcome.threw && isObject(outcome.value))
      new LazyTracked(outcome.value, method, target, copy.label, outcome.trace).bindings = bindings;
    return outcome;
  };
}

/**
 * The same for getBindGroupLayout, which makes a new but equal object on each call. Without a stack nothing tells those
 * apart, so they share one `Tracked`.
 */
export function getLayout(services: Services): Runner {
  const inFull = guarded(services);
  function layoutFor(method: Method, pipeline: Tracked, index: number, pattern: Pattern, trace: Trace | null): Tracked {
    const layout = new Tracked('GPUBindGroupLayout', pipeline.device);
    layout.pattern = pattern;
    (layout.created = new Call(method, trace, pipeline, [index], roughStamp())).result = layout;
    if (!trace) (pipeline.layouts ??= [])[index] = layout;
    return layout;
  }
  return (method, original, self, args) => {
    const index = args[0];
    const pipeline = args.length === 1 ? shortcutTarget(services, method, self) : undefined;
    if (!pipeline || typeof index !== 'number') return inFull(method, original, self, args);
    const shared = pipeline.layouts?.[index];
    const pattern = shared?.pattern ?? services.routines.layoutOf(method, pipeline, index);
    if (!pattern) return inFull(method, original, self, args);
    const outcome = callRoutine(services, method, original, self, args);
    const { value, threw, trace } = outcome;
    if (!threw && isObject(value)) tag(value, (!trace && shared) || layoutFor(method, pipeline, index, pattern, trace));
    return outcome;
  };
}

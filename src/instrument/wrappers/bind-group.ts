import { Call } from '../model/call';
import { LazyTracked } from '../model/lazy-tracked';
import type { Method } from '../model/method';
import { lookUp, Tracked } from '../model/objects';
import { tag } from '../model/tag';
import { isObject } from '../platform/realm';
import { isReadable, readGroup, type ReadGroup } from './bind-group-reader';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded } from './guard';
import { attempt } from './outcome';
import type { Services } from './services';

/** Once the stack budget is spent, a routine bind group gets no snapshot, and is not tracked in full. */
export function createBindGroup(services: Services): Runner {
  const inFull = guarded(services);
  return (method, original, self, args) => {
    const target = method.overBudget && args.length === 1 ? lookUp(self) : undefined;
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
    const outcome = attempt(original, self, [copy]);
    if (outcome.threw) return afterException(services, method, self, outcome.value, args);
    if (isObject(outcome.value)) new LazyTracked(outcome.value, method, target, copy.label).bindings = bindings;
    return outcome;
  };
}

/**
 * The same for getBindGroupLayout, which makes a new but equal object on each call. Without a stack nothing tells those
 * apart, so they share one `Tracked`.
 */
export function getLayout(services: Services): Runner {
  const inFull = guarded(services);
  function share(method: Method, pipeline: Tracked, index: number): Tracked | null {
    const pattern = services.routines.layoutOf(method, pipeline, index);
    if (!pattern) return null;
    const layout = new Tracked('GPUBindGroupLayout', pipeline.device);
    layout.pattern = pattern;
    (layout.created = new Call(method, null, pipeline, [index])).result = layout;
    return ((pipeline.layouts ??= [])[index] = layout);
  }
  return (method, original, self, args) => {
    const pipeline = method.overBudget && args.length === 1 ? lookUp(self) : undefined;
    const index = args[0];
    const layout =
      pipeline && typeof index === 'number' && (pipeline.layouts?.[index] ?? share(method, pipeline, index));
    if (!layout) return inFull(method, original, self, args);
    method.calls++;
    const outcome = attempt(original, self, args);
    if (outcome.threw) return afterException(services, method, self, outcome.value, args);
    if (isObject(outcome.value)) tag(outcome.value, layout);
    return outcome;
  };
}

import { byteLengthOf, isData, Opaque } from '../model/snapshot';
import { Tracked } from '../model/objects';
import { Pattern } from '../model/pattern';
import { bufferTagOf } from '../model/tag';
import type { Wrap } from './detailed';
import { afterException } from './exceptions';
import { guarded, type Behaviour } from './guard';
import { attempt } from './outcome';
import { quick } from './quick';
import type { Services } from './services';

/** Learns which buffers can be written to. */
const learnWritable = ({ model, inspector }: Services): Behaviour => ({
  isRoutine: ({ forwarded: [buffer, offset, data, start, size] }, queue) =>
    isRoutine(queue, bufferTagOf(buffer), offset, data, start, size),
  before({ call }) {
    const [buffer] = call.args;
    // Data that is written once has no repeat that could bring its line.
    if (buffer instanceof Tracked && inspector.writes.takeFirst(buffer))
      call.trace ??= model.budget.traceAnyway(call.method, true);
    return undefined;
  },
  onAccepted({ call, device }) {
    const [buffer, , data, , size] = call.args;
    // A browser may skip an empty write before it has validated it.
    const isEmpty = size === 0 || !(data instanceof Opaque) || data.text.endsWith('(0)');
    if (!(buffer instanceof Tracked) || buffer.created?.refused || isEmpty) return;
    buffer.device ??= device;
    (buffer.pattern ??= new Pattern()).writable = true;
  },
});

/**
 * Whether a write is just like one that the browser has accepted: to a buffer that was made in the same way and is
 * neither destroyed nor mapped, aligned and inside it. This only picks the writes that are worth an error scope. If it
 * lets a bad one through, the browser still refuses it, and the error shows without its call.
 */
function isRoutine(
  queue: unknown,
  tracked: Tracked | undefined,
  offset: unknown,
  data: unknown,
  start: unknown = 0,
  size?: unknown,
): boolean {
  if (!tracked?.pattern?.writable || !tracked.isIdle || typeof offset !== 'number' || typeof start !== 'number')
    return false;
  // Reading from anything else could run the page's code, or throw.
  if (!isData(data)) return false;
  const unit = (data as Uint8Array).BYTES_PER_ELEMENT ?? 1;
  const bytes = typeof size === 'number' ? size * unit : byteLengthOf(data) - start * unit;
  return offset % 4 === 0 && offset + bytes <= tracked.size && queue === tracked.device?.queue;
}

export const writeBuffer =
  (services: Services): Wrap =>
  (method, original, patch) => {
    const { budget } = services.model;
    const { writes } = services.inspector;
    const run = guarded(services, learnWritable(services));
    return quick(original, {
      enter(queue, count, buffer, offset, data, start, size) {
        const tracked = patch.active && !budget.guardsWrites ? bufferTagOf(buffer) : undefined;
        if (
          isRoutine(queue, tracked, offset, data, start, size) &&
          (tracked!.writes > 0 || !writes.wantsFirst(tracked!))
        ) {
          tracked!.writes++;
          method.calls++;
          return null;
        }
        const given = [buffer, offset, data, start, size].slice(0, count);
        return patch.active ? run(method, original, queue, given) : attempt(original, queue, given);
      },
      recover: (error, queue, count, ...named) => afterException(services, method, queue, error, named.slice(0, count)),
    });
  };

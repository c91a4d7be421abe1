import { byteLengthOf, isData } from '../model/snapshot';
import { Tracked } from '../model/objects';
import { WeakRef } from '../platform/builtins';
import { bufferTagOf } from '../model/tag';
import type { Wrap } from './detailed';
import { afterException } from './exceptions';
import { guarded, type Behaviour } from './guard';
import { returnToPage, type Outcome } from './outcome';
import type { Services } from './services';

/** Learns which buffers can be written to in their present state. */
const learnWritable: Behaviour = {
  onAccepted({ call, device }) {
    const [buffer] = call.args;
    if (!(buffer instanceof Tracked) || buffer.destroyed || (buffer.events?.at(-1)?.time ?? 0) > call.time) return;
    buffer.device ??= device;
    buffer.writableSize = (buffer.ref?.deref() as GPUBuffer | undefined)?.size ?? -1;
  },
  after({ call, forwarded }) {
    const [buffer] = call.args;
    if (buffer instanceof Tracked) buffer.ref ??= new WeakRef(forwarded[0] as object);
  },
};

/**
 * Whether a write is just like one that the browser has accepted: to the same buffer, in the same state, aligned and
 * inside it. This only picks the writes that are worth an error scope. If it lets a bad one through, the browser
 * still refuses it, and the error shows without its call.
 */
function isRoutine(
  queue: unknown,
  buffer: unknown,
  offset: unknown,
  data: unknown,
  start: unknown = 0,
  size?: unknown,
): boolean {
  const tracked = bufferTagOf(buffer);
  if (!tracked || typeof offset !== 'number' || typeof start !== 'number') return false;
  // Reading from anything else could run the page's code, or throw.
  if (!isData(data)) return false;
  const unit = (data as Uint8Array).BYTES_PER_ELEMENT ?? 1;
  const bytes = typeof size === 'number' ? size * unit : byteLengthOf(data) - start * unit;
  return offset % 4 === 0 && offset + bytes <= tracked.writableSize && queue === tracked.device?.queue;
}

/** The wrapper's parameters have names, since Firefox would allocate `arguments` or an array on each call. */
export const writeBuffer =
  (services: Services): Wrap =>
  (method, original, patch) => {
    const run = guarded(services, learnWritable);
    return {
      wrapper(this: unknown, buffer: unknown, offset: unknown, data: unknown, start: unknown, size: unknown): unknown {
        const count = arguments.length;
        let outcome: Outcome;
        if (patch.active && method.overBudget && isRoutine(this, buffer, offset, data, start, size)) {
          method.calls++;
          try {
            if (count === 3) return original.call(this, buffer, offset, data);
            if (count === 4) return original.call(this, buffer, offset, data, start);
            return original.call(this, buffer, offset, data, start, size);
          } catch (error) {
            outcome = afterException(
              services,
              method,
              this,
              error,
              [buffer, offset, data, start, size].slice(0, count),
            );
          }
        } else {
          const given = [buffer, offset, data, start, size].slice(0, count);
          if (!patch.active) return original.apply(this, given);
          outcome = run(method, original, this, given);
        }
        if (outcome.stop) {
          const { call, args, why } = outcome.stop;
          /*! WebGPU Errors stopped in `call`, made with `args`; `why` has the reason. Your code is the next frame. */
          debugger;
        }
        return returnToPage(outcome);
      },
    }.wrapper;
  };

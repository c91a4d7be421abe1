import { adviseOnStrays } from '../advice';
import { traceCommand, traceWithinBudget } from '../calls/budget';
import { Call } from '../calls/call';
import type { Method } from '../calls/method';
import {
  byteLengthOf,
  DataSlice,
  isData,
  keepReal,
  keepTracked,
  mapObjects,
  nameData,
  snapshot,
  type Snapshot,
} from '../calls/snapshot';
import { cool, heat } from '../encoders/hot';
import { firstOverlap } from '../encoders/structure';
import { cleanLabel, identify, lookUp, track, type Tracked } from '../objects';
import { stopAtCommand } from '../pause/breakpoint';
import { inOrder } from '../pending';
import { DataView, Math, Number, Uint32Array, Uint8Array } from '../platform/builtins';
import { roughStamp } from '../platform/clock';
import { fault, fenced } from '../platform/faults';
import { isObject, type AnyFunction } from '../platform/realm';
import { file } from '../problems/file';
import { moveTo } from '../problems/place-failure';
import type { Runner } from './detailed';
import { guarded } from './guard';
import { afterFault, attempt, noteException, pausing, type Outcome } from './outcome';

const STEP = 'recording a command';

const NONE: unknown[] = [];

/** setBindGroup and setImmediates take data, a start and a length. The page may pass a whole heap, and refill it. */
function copyData(copies: unknown[]): void {
  const at = copies.findIndex(isData);
  if (at !== 1 && at !== 2) return;
  const [data, ...range] = copies.slice(at) as [Uint8Array | DataView | ArrayBuffer, unknown?, unknown?];
  const [start = 0, length = Infinity] = range.map((value) =>
    isObject(value) || value === undefined ? undefined : Math.trunc(Number(value)),
  );
  const whole = byteLengthOf(data) === 0 ? new Uint32Array(0) : data;
  const items = whole instanceof DataView ? new Uint8Array(whole.buffer, whole.byteOffset, whole.byteLength) : whole;
  copies[at] = new DataSlice(nameData(data), items.slice(start, start + length));
}

/** The browser refuses a command on a finished encoder, and some on an ended pass, at once rather than at finish(). */
const runMisplaced = guarded();

/** Firefox lets a pass begin inside another, and objects only when one of them ends. The mistake is the same. */
const endOverlapped = guarded({
  judged({ call }, failure) {
    if (!failure) return;
    const log = call.target!.log!;
    const commands = log.commands();
    const index = firstOverlap(commands);
    if (index >= 0) moveTo(failure, log.encoder, commands, index);
    inOrder(() => file(failure));
  },
});

function record(
  method: Method,
  self: unknown,
  target: Tracked,
  { copies, strays }: Snapshot,
  outcome: Outcome,
  args: unknown[],
): void {
  const trace = traceCommand(method, args);
  if (outcome.threw || strays) {
    const call = new Call(method, trace, target, mapObjects(copies, keepTracked) as unknown[]);
    if (strays) adviseOnStrays(call, strays);
    if (outcome.threw) return noteException(call, outcome, args);
  }
  const { log } = target;
  const { creates, effect } = method.spec;
  const pass = creates && isObject(outcome.value) ? track(outcome.value, creates, target.device) : null;
  if (pass) {
    pass.label = cleanLabel((copies[0] as GPUObjectDescriptorBase | undefined)?.label);
    pass.created = new Call(method, trace, target, NONE, roughStamp());
    pass.log = log;
  }
  if (effect === 'end') target.note(new Call(method, trace, target, NONE, roughStamp()));
  if (!log) return;

  if (copies.length > 1) copyData(copies);
  log.append(method, target, copies, trace, pass);
  if (effect === 'end' || log.gap) cool();
  else heat(pass ? outcome.value : self, pass ?? target, log);
  pausing(outcome, stopAtCommand(method, log, args));
}

/** A command with all that there is to know about it. */
export const runCommand: Runner = (method, original, self, args) => {
  let target: Tracked | undefined;
  let copied: Snapshot;
  try {
    target = identify(self);
    copied = snapshot(method, args, keepReal);
  } catch (error) {
    return afterFault(error, method, original, self, args);
  }
  if (!target) return runMisplaced(method, original, self, copied.forwarded);
  return runCopied(method, original, self, args, target, copied);
};

export function runCopied(
  method: Method,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
  target: Tracked,
  copied: Snapshot,
): Outcome {
  // An encoder's only event is its finish(), and a pass's its end().
  const misplaced = target.events || target.log?.closed;
  if (misplaced || (target.log?.overlapped && method.spec.effect === 'end')) {
    const { log } = target;
    const outcome = (misplaced ? runMisplaced : endOverlapped)(method, original, self, copied.forwarded);
    const pass = lookUp(outcome.value);
    if (pass) pass.log = log;
    if (log && !log.closed && !outcome.threw) {
      cool();
      fenced(STEP, () => {
        copyData(copied.copies);
        log.append(method, target, copied.copies, traceWithinBudget(method), null);
      });
    }
    return outcome;
  }
  method.calls++;
  const outcome = attempt(original, self, copied.forwarded);
  try {
    record(method, self, target, copied, outcome, args);
  } catch (error) {
    fault(STEP, error);
  }
  return outcome;
}

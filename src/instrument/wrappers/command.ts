import { adviseOnStrays } from '../advice';
import { traceWithinBudget } from '../calls/budget';
import { Call } from '../calls/call';
import type { Method } from '../calls/method';
import { keepReal, keepTracked, mapObjects, snapshot, type Snapshot } from '../calls/snapshot';
import { roughStamp } from '../clock';
import { cool, heat } from '../encoders/hot';
import { fault } from '../fence';
import { isObject, type AnyFunction } from '../host';
import { cleanLabel, identify, lookUp, track, type Tracked } from '../objects';
import { stopAtCommand } from '../pause/breakpoint';
import type { Runner } from './detailed';
import { guarded } from './guard';
import { attempt, noteException, pausing, type Outcome } from './outcome';

const NONE: unknown[] = [];

/** setBindGroup and setImmediates take data, a start and a length. The page may pass a whole heap, and refill it. */
function copyData(copies: unknown[]): void {
  const at = copies.findIndex((value) => ArrayBuffer.isView(value) || value instanceof ArrayBuffer);
  if (at < 0) return;
  const [data, start = 0, length] = copies.slice(at) as [Uint8Array | DataView | ArrayBuffer, number?, number?];
  const items = data instanceof DataView ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : data;
  copies[at] = items.slice(start, length === undefined ? undefined : start + length);
  if (copies.length > at + 1) copies[at + 1] = 0;
}

/** The browser refuses a command on a finished encoder, and some on an ended pass, at once rather than at finish(). */
const runMisplaced = guarded();

function record(
  method: Method,
  self: unknown,
  target: Tracked,
  { copies, strays }: Snapshot,
  outcome: Outcome,
  args: unknown[],
): void {
  const trace = traceWithinBudget(method);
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
    fault(error);
    return attempt(original, self, args);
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
  if (target.events || target.log?.closed) {
    const { log } = target;
    const outcome = runMisplaced(method, original, self, copied.forwarded);
    const pass = lookUp(outcome.value);
    if (pass) pass.log = log;
    if (log && !log.closed && !outcome.threw) {
      cool();
      log.append(method, target, copied.copies, traceWithinBudget(method), null);
    }
    return outcome;
  }
  method.calls++;
  const outcome = attempt(original, self, copied.forwarded);
  try {
    record(method, self, target, copied, outcome, args);
  } catch (error) {
    fault(error);
  }
  return outcome;
}

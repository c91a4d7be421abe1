import { adviseOnStrays } from '../advice';
import { traceWithinBudget } from '../calls/budget';
import { Call } from '../calls/call';
import type { Method } from '../calls/method';
import { keepReal, keepTracked, mapObjects, snapshot, type Snapshot } from '../calls/snapshot';
import { roughStamp } from '../clock';
import { ARITY, MOST_SLOTS, type CommandLog } from '../encoders/log';
import { fault } from '../fence';
import { isObject, type AnyFunction } from '../host';
import { PLAIN } from '../idl/shapes';
import { cleanLabel, identify, lookUp, track, type Tracked } from '../objects';
import { stopAtCommand } from '../pause/breakpoint';
import type { Runner, Wrap } from './detailed';
import { guarded } from './guard';
import { afterException, attempt, deliver, noteException, pausing, type Outcome } from './outcome';

/** The encoder or pass of the latest command. Nearly always the next is on the same one, and needs no look-up. */
export const hot = { target: null as unknown, log: null as CommandLog | null, session: 0, cooling: false };

const NONE: unknown[] = [];
const NOTHING: Snapshot = { copies: NONE, forwarded: NONE, strays: null };

export function cool(): void {
  hot.target = null;
  hot.log = null;
}

function heat(self: unknown, target: Tracked, log: CommandLog): void {
  log.select(target);
  hot.target = self;
  hot.log = log;
  if (hot.cooling) return;
  // The page may drop an encoder without finishing it.
  hot.cooling = true;
  void Promise.resolve().then(() => {
    hot.cooling = false;
    cool();
  });
}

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

const runCommand: Runner = (method, original, self, args) => {
  let target: Tracked | undefined;
  let copied: Snapshot;
  try {
    target = identify(self);
    copied = args.length === 0 ? NOTHING : snapshot(method, args, keepReal);
  } catch (error) {
    fault(error);
    return attempt(original, self, args);
  }
  if (!target) return runMisplaced(method, original, self, copied.forwarded);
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
};

/** How many arguments a call can have and still be logged as they are; -1 when it always needs more than that. */
function plainArguments(method: Method): number {
  const parameters = method.parameters(0);
  if (method.spec.effect || parameters.length === 0) return -1;
  const first = parameters.findIndex(({ name, shape }) => shape !== PLAIN || name === 'data');
  return first < 0 ? ARITY - 1 : first;
}

/**
 * A frame can hold tens of thousands of these. Once the stack budget is spent, all that is left is to call the browser
 * and append to the log; `arguments` is never stored or passed on, so that the optimiser need not allocate it.
 */
export const command: Wrap = (method: Method, original: AnyFunction, patch) => {
  const most = plainArguments(method);
  const code = method.id * ARITY;
  const slow = (self: unknown, ...args: unknown[]): Outcome => runCommand(method, original, self, args);
  const failed = (self: unknown, error: unknown, ...args: unknown[]): Outcome =>
    afterException(method, self, error, args);
  return {
    wrapper(this: unknown): unknown {
      let outcome: Outcome;
      const count = arguments.length;
      const { log } = hot;
      if (this === hot.target && method.lean && count <= most && log !== null && log.length < MOST_SLOTS) {
        try {
          Reflect.apply(original, this, arguments);
          const { data } = log;
          let at = log.length;
          data[at++] = code + count;
          for (let index = 0; index < count; index++) data[at++] = arguments[index];
          log.length = at;
          method.calls++;
          return undefined;
        } catch (error) {
          outcome = failed(this, error, ...arguments);
        }
      } else if (patch.active) {
        outcome = slow(this, ...arguments);
      } else {
        return Reflect.apply(original, this, arguments);
      }
      if (outcome.stop) {
        const { call, args, why } = outcome.stop;
        /** WebGPU Errors stopped in `call`, made with `args`; `why` has the reason. Your code is the next frame. */
        debugger;
      }
      return deliver(outcome);
    },
  }.wrapper;
};

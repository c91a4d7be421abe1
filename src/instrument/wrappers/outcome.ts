import { traceNow } from '../calls/budget';
import { Call } from '../calls/call';
import type { Method } from '../calls/method';
import { keepTracked, snapshot } from '../calls/snapshot';
import { deviceOf } from '../devices';
import { failureOf, type Failure } from '../explain/failure';
import { identify } from '../objects';
import { stopForException } from '../pause/in-call';
import { announce, resume, type Stop } from '../pause/stops';
import { expectAnswer, inOrder } from '../pending';
import { Object, String } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fault, fenced, fencedAsync } from '../platform/faults';
import { isObject, type AnyFunction } from '../platform/realm';
import { file } from '../problems/file';
import type { Listener } from '../replies';

/** What the page is to get from a call, and whether the debugger stops first. */
export interface Outcome {
  value: unknown;
  threw: boolean;
  stop: Stop | null;
}

export function attempt(original: AnyFunction, self: unknown, args: unknown[]): Outcome {
  try {
    return { value: original.apply(self, args), threw: false, stop: null };
  } catch (value) {
    return { value, threw: true, stop: null };
  }
}

export function pausing(outcome: Outcome, stop: Stop | null): void {
  if (stop) outcome.stop = announce(stop);
}

export function deliver({ value, threw, stop }: Outcome): unknown {
  if (stop) fenced('pausing', () => resume(stop));
  if (threw) throw value;
  return value;
}

function failureFrom(kind: 'exception' | 'rejection', reason: unknown, call: Call): Failure {
  const { message, name } = (isObject(reason) ? reason : { message: reason }) as Partial<Error>;
  const failure = failureOf(kind, String(message ?? ''), call, deviceOf(call.target));
  if (typeof name === 'string') failure.details = { errorName: (failure.distinction = name.slice(0, 128)) };
  return failure;
}

/** An exception is known within its call, so its stack needs no budget and its problem no queue. */
export function noteException(call: Call, outcome: Outcome, args: unknown[]): void {
  fenced('reading a stack', () => (call.trace ??= traceNow(call.method)).format());
  const stop = fenced('pausing', () => stopForException(call, args)) ?? null;
  file(failureFrom('exception', outcome.value, call));
  pausing(outcome, stop);
}

/** For a hot wrapper whose shortcut threw. */
export function afterException(method: Method, self: unknown, value: unknown, args: unknown[]): Outcome {
  const outcome: Outcome = { value, threw: true, stop: null };
  const copies = fenced('recording an exception', () => snapshot(method, args, keepTracked).copies) ?? [];
  fenced('recording an exception', () =>
    noteException(new Call(method, null, identify(self) ?? null, copies), outcome, args),
  );
  return outcome;
}

/** Makes a call that a fault has kept us from recording. Its error takes the browser's own way, where we hear of it too. */
export function afterFault(
  error: unknown,
  method: Method,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
): Outcome {
  fault('recording a call', error);
  const outcome = attempt(original, self, args);
  if (outcome.threw)
    fenced('recording an exception', () => noteException(new Call(method, null, null, []), outcome, args));
  return outcome;
}

export function noteRejection(call: Call, reason: unknown, links: Failure['links'] = []): void {
  const failure = Object.assign(failureFrom('rejection', reason, call), { answered: stamp(), links });
  const { device } = failure;
  // The verdict on the same call, and the loss of a destroyed device, can arrive just after the rejection.
  const fileInTurn = async (): Promise<void> => {
    await device?.judged();
    if (device?.tracked.destroyed) await device.lost;
    inOrder(() => file(failure));
  };
  expectAnswer(fencedAsync('recording a promise', fileInTurn));
}

/** Records what becomes of the promise of `call`. */
export function hearPromise<T>(call: Call, resolved: (value: T) => void): Listener<T> {
  return ({ rejected, value }) => (rejected ? noteRejection(call, value) : resolved(value));
}

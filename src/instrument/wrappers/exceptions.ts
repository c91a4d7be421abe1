/** Records the exceptions and rejections of the page's calls. */
import { Call } from '../model/call';
import { failureOf, type Failure, type Link } from '../model/failure';
import type { Method } from '../model/method';
import { identify } from '../model/objects';
import { keepTracked, Opaque, snapshot } from '../model/snapshot';
import { Error, Object, String } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fault, fenced, fencedAsync } from '../platform/faults';
import { isObject, type AnyFunction } from '../platform/realm';
import type { Listener } from './delivery/replies';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

const STEP = 'recording an exception';

function failureFrom({ model }: Services, kind: 'exception' | 'rejection', reason: unknown, call: Call): Failure {
  const { message, name } = (isObject(reason) ? reason : { message: reason }) as Partial<Error>;
  const failure = failureOf(kind, String(message ?? ''), call, model.devices.of(call.target));
  if (typeof name === 'string') failure.details = { errorName: (failure.distinction = name.slice(0, 128)) };
  return failure;
}

/**
 * Takes an exception's stack again from the page's call, where it starts without us. Only Chromium's own exceptions name
 * the method like this, so one from a getter of the page's keeps its stack.
 */
function hideOwnFrames(exception: unknown, message: string, { key, owner, wrapper }: Method): void {
  if (isObject(exception) && message.startsWith(`Failed to execute '${key}' on '${owner}'`))
    Error.captureStackTrace(exception, wrapper);
}

/** An exception is known within its call. So it can always have a stack, and is recorded at once. */
export function noteException(services: Services, call: Call, outcome: Outcome, args: unknown[]): void {
  // A call that was taken for routine has only a rough time.
  call.time = stamp();
  fenced('reading a stack', () => (call.trace ??= services.model.budget.traceAnyway(call.method)).format());
  const failure = failureFrom(services, 'exception', outcome.value, call);
  outcome.stop = fenced('pausing', () => services.pauses.atException(call, failure.message, args)) ?? null;
  services.problems.recordFailure(failure);
  fenced(STEP, () => hideOwnFrames(outcome.value, failure.message, call.method));
}

/** For a call that threw `value` on a wrapper's shortcut, where no `Call` had been made for it. */
export function afterException(
  services: Services,
  method: Method,
  self: unknown,
  value: unknown,
  args: unknown[],
): Outcome {
  const outcome: Outcome = { value, threw: true, stop: null, trace: null };
  const copy = (): unknown[] => {
    const { copies, forwarded } = snapshot(method, args, keepTracked);
    // The browser has read them already, so the copy of an argument with a getter stays empty.
    return copies.map((each, at) => (Object.is(forwarded[at], args[at]) ? each : new Opaque('(has a getter)')));
  };
  const copies = fenced(STEP, copy) ?? [];
  fenced(STEP, () => noteException(services, new Call(method, null, identify(self) ?? null, copies), outcome, args));
  return outcome;
}

/**
 * Makes a call that a fault of ours has kept us from recording. Its error goes directly to the page, where we hear of
 * it too.
 */
export function afterFault(
  services: Services,
  error: unknown,
  method: Method,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
): Outcome {
  fault('recording a call', error);
  const outcome = attempt(original, self, args);
  if (outcome.threw) fenced(STEP, () => noteException(services, new Call(method, null, null, []), outcome, args));
  return outcome;
}

export function noteRejection(services: Services, call: Call, reason: unknown, links: Link[] = []): void {
  const failure = Object.assign(failureFrom(services, 'rejection', reason, call), { answered: stamp(), links });
  const { device } = failure;
  const pageHasReacted = services.simulator.reactions.noteRejection(failure, reason);
  // Its cause can arrive just after the rejection: the verdict on the same call, or the loss of a destroyed device.
  const recordAfterCauses = async (): Promise<void> => {
    await device?.verdictsSettled();
    if (device?.isDestroyed) await device.lost;
    if (pageHasReacted) await pageHasReacted;
    services.problems.recordInOrder(failure);
  };
  services.model.pending.expect(fencedAsync('recording a promise', recordAfterCauses));
}

/** A listener for the promise of `call`, which records a rejection and passes a value to `resolved`. */
export function hearPromise<T>(services: Services, call: Call, resolved: (value: T) => void): Listener<T> {
  return ({ rejected, value }) => (rejected ? noteRejection(services, call, value) : resolved(value));
}

/** Has a report wait until this listener has been called. */
export function reportedAfter<T>({ model }: Services, listener: Listener<T>): Listener<T> {
  const arrived = model.pending.expectCall();
  return (settled) => {
    arrived();
    return listener(settled);
  };
}

import type { SubmitProbe } from '../diagnose/probes/probe';
import { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Method } from '../model/method';
import { identify, type Tracked } from '../model/objects';
import { keepTracked, snapshot, type Snapshot } from '../model/snapshot';
import type { Recognition } from '../patterns/routines';
import { roughStamp, stamp } from '../platform/clock';
import type { Swap } from '../simulate/creations';
import type { Services } from './services';

/** One guarded call under way. */
export interface CallContext extends Snapshot {
  call: Call;
  device: TrackedDevice | null;
  /** Null if the like of this call will never be recognised. */
  recognition: Recognition | null;
  /** The browser has accepted the like of this call before, so this one needs no scope and no probe. */
  routine: boolean;
  threw: boolean;
  /** Light mode: there is no scope around the call, and the browser is asked about it later. */
  late: boolean;
  /** Set by a behaviour that sees to the call's errors itself, so that the call gets no scope. */
  unguarded?: true;
  /** Set by a behaviour if the page is to get the browser's own promise. */
  keepPromise?: true;
  /** Set by a behaviour that has added a probe to the call. */
  probe?: SubmitProbe;
  /** Set when the call is made to raise an error; see `Swap`. */
  simulated?: Swap['filter'];
  errorAfter?: Swap['errorAfter'];
}

/** Counts a call and copies its arguments. */
export function noteCall({ model, entries }: Services, method: Method, self: unknown, args: unknown[]): CallContext {
  const { devices } = model;
  method.calls++;
  const target = (method.owner === 'GPUDevice' ? devices.identify(self)?.tracked : identify(self)) ?? null;
  const { copies, forwarded, unknownMembers } = snapshot(method, args, keepTracked);
  // A routine call needs no more than its place in the order, and reading the clock is a large part of its cost.
  const call = new Call(method, null, target, copies, roughStamp());
  entries.store.noteActivity();
  // A canvas has no device before it is configured, and may be configured with another.
  const named = method.spec.effect === 'configure' ? (copies[0] as { device?: Tracked } | undefined)?.device : null;
  const device = devices.of(named ?? target);
  return {
    copies,
    forwarded,
    unknownMembers,
    call,
    device,
    recognition: null,
    routine: false,
    threw: false,
    late: false,
  };
}

/** Gives a call its time and, if the budget allows, its stack. */
export function locate({ model: { budget } }: Services, call: Call, routine: boolean): void {
  // A routine mapAsync can still be aborted, and then needs its time.
  if (!routine || call.method.spec.effect === 'map') budget.refill((call.time = stamp()));
  call.trace = budget.trace(call.method, routine);
}

/** For a call that is never routine: counts it, copies its arguments, and takes its stack if the budget allows. */
export function beginCall(services: Services, method: Method, self: unknown, args: unknown[]): CallContext {
  const context = noteCall(services, method, self, args);
  locate(services, context.call, false);
  context.call.trace?.take();
  return context;
}

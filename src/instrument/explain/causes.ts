import type { Call } from '../calls/call';
import type { Tracked } from '../objects';
import { Boolean } from '../platform/builtins';
import type { Failure } from './failure';

export interface Cause {
  failure: Failure;
  /** The invalid object through which it came. */
  object: Tracked | null;
}

/** View, texture, configure() is the longest way by which Firefox passes invalidity on without an error. */
const SILENT_STEPS = 2;

/** The refused call that made an object invalid. */
export function invalidatedBy(object: Tracked, steps = SILENT_STEPS): Call | undefined {
  const { created } = object;
  if (!created || created.refused) return created ?? undefined;
  if (created.after?.refused) return created.after;
  return steps > 0 ? created.inputs.map((input) => invalidatedBy(input, steps - 1)).find(Boolean) : undefined;
}

/** A rejection that had its own reason does not follow from a destroy() that comes after it. */
export function followsFromLoss({ device, time, answered, details }: Failure): boolean {
  const destroyed = device?.tracked.destroyed;
  return !destroyed || destroyed.time < (details.errorName === 'AbortError' ? answered : time);
}

/** A call that fails and uses an invalid object follows from whatever made that object invalid. */
export function causeOf(failure: Failure): Cause | null {
  const { call, kind, device } = failure;
  if (!call || kind === 'advice' || kind === 'device-lost') return null;
  // These are about the arguments alone, and would be thrown for a valid object too.
  if (kind === 'exception' || failure.details.errorName === 'TypeError') return null;

  // mapAsync both raises an error and rejects.
  if (kind === 'rejection' && call.failure) return { failure: call.failure, object: null };
  if (kind === 'rejection' && device?.loss && followsFromLoss(failure)) return { failure: device.loss, object: null };
  if (call.after?.failure) return { failure: call.after.failure, object: call.target };
  for (const object of call.inputs) {
    const origin = invalidatedBy(object)?.failure;
    if (origin && origin !== failure) return { failure: origin, object };
  }
  return null;
}

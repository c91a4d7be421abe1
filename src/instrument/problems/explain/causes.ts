import { invalidatedBy, type Tracked } from '../../model/objects';
import type { Failure } from '../../model/failure';

/** The earlier failure that another one only follows from. */
export interface Cause {
  failure: Failure;
  /** The invalid object through which it came. */
  object: Tracked | null;
}

/**
 * Whether a rejection is due to the loss of its device. It is not if the call came before destroy() and failed for its
 * own reason.
 */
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

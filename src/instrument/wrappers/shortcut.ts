/**
 * What is left of the guard for a call that needs no scope. A compute page makes dozens of encoders in
 * a frame: too few for the JavaScript engine to optimise the guard's many steps, and too many to run them all.
 */
import { Call } from '../model/call';
import type { Method } from '../model/method';
import { lookUp, track, type Tracked } from '../model/objects';
import { roughStamp } from '../platform/clock';
import { fault } from '../platform/faults';
import { isObject, type AnyFunction } from '../platform/realm';
import { afterException } from './exceptions';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

/** The object that a call is made on, if its device is known and the budget allows a shortcut. */
export function shortcutTarget({ model }: Services, method: Method, self: unknown): Tracked | undefined {
  const target = model.budget.allowsShortcut(method) ? lookUp(self) : undefined;
  return target?.device && target.type === method.owner ? target : undefined;
}

/** Makes a call that the browser is sure to accept, tracks what it has made, and then runs `after`. */
export function runRoutine(
  services: Services,
  method: Method,
  original: AnyFunction,
  self: unknown,
  args: unknown[],
  target: Tracked,
  copies: unknown[],
  after: (call: Call) => void,
): Outcome {
  method.calls++;
  const outcome = attempt(original, self, args);
  if (outcome.threw) return afterException(services, method, self, outcome.value, args);
  try {
    if (!method.overBudget) outcome.trace = services.model.budget.trace(method, true);
    const call = new Call(method, outcome.trace, target, copies, roughStamp());
    const { creates } = method.spec;
    if (creates && isObject(outcome.value)) (call.result = track(outcome.value, creates, target.device)).created = call;
    // The inspector needs the logs, which `after` opens for an encoder and releases for a submit.
    const isSubmit = method.spec.effect === 'submit';
    if (!isSubmit) after(call);
    services.inspector.note(call, target.device, args, self, outcome.value);
    if (isSubmit) after(call);
  } catch (error) {
    fault('recording a call', error);
  }
  return outcome;
}

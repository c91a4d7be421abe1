/** requestAdapter and requestDevice. They are wrapped in every mode, and always take a stack. */
import type { Call } from '../model/call';
import { failureOf } from '../model/failure';
import type { Method } from '../model/method';
import { fenced } from '../platform/faults';
import { notBefore } from '../platform/promises';
import type { AnyFunction } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { passOn } from './delivery/replies';
import { hearPromise, noteException } from './exceptions';
import { beginCall } from './call-context';
import { trackResult } from './guard';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

const STEP = 'recording a request';

/** A `Runner` that can be given the stack of a call which was made before the recorder loaded. */
type RequestRunner = (method: Method, original: AnyFunction, self: unknown, args: unknown[], trace?: Trace) => Outcome;

function request(services: Services, resolved: (call: Call, value: unknown, self: unknown) => void): RequestRunner {
  const { model, rules } = services;
  return (method, original, self, args, trace) => {
    const hold = fenced(STEP, () => services.holdRequest());
    const context = fenced(STEP, () => beginCall(services, method, self, args));
    // The browser is asked at once, so that it reads the descriptor when the page expects. Only its answer waits.
    const outcome = attempt(original, self, context?.forwarded ?? args);
    if (!context) return outcome;
    fenced(STEP, () => {
      const { call, unknownMembers } = context;
      (call.trace = trace ?? call.trace ?? model.budget.traceAnyway(method)).format();
      if (outcome.threw) return noteException(services, call, outcome, args);
      const answer = notBefore(hold, outcome.value as Promise<unknown>);
      const listener = hearPromise(services, call, (value) => resolved(call, value, self));
      outcome.value = passOn(answer, (settled) => {
        if (unknownMembers) rules.emitUnknownMembers(call, unknownMembers);
        listener(settled);
      });
      model.pending.expect(answer);
    });
    return outcome;
  };
}

export const requestAdapter = (services: Services): RequestRunner =>
  request(services, (call, adapter) => {
    if (adapter) return trackResult(call, adapter, null);
    const message = 'requestAdapter() gave null: no adapter fits these options.';
    services.problems.recordInOrder(failureOf('rejection', message, call, null));
  });

export const requestDevice = (services: Services): RequestRunner =>
  request(services, (call, device, adapter) => {
    call.target?.note(call);
    call.result = services.model.devices.add(device as GPUDevice, call, adapter as GPUAdapter).tracked;
  });

/** requestAdapter and requestDevice. They are wrapped in every mode, and always take a stack. */
import type { Call } from '../model/call';
import { failureOf } from '../model/failure';
import type { Method } from '../model/method';
import { fenced } from '../platform/faults';
import { notBefore } from '../platform/promises';
import type { AnyFunction } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { SIMULATED } from '../simulate/switches';
import { passOn } from './delivery/replies';
import { hearPromise, noteException } from './exceptions';
import { beginCall } from './call-context';
import { trackResult } from './guard';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

const STEP = 'recording a request';

/** A `Runner` that can be given the stack of a call which was made before the recorder loaded. */
type RequestRunner = (method: Method, original: AnyFunction, self: unknown, args: unknown[], trace?: Trace) => Outcome;

interface RequestBehaviour {
  /** Gives the promise that the page is to get the answer of. */
  amend(call: Call, answer: Promise<unknown>): Promise<unknown>;
  resolved(call: Call, value: unknown, self: unknown): void;
}

function request(services: Services, { amend, resolved }: RequestBehaviour): RequestRunner {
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
      const held = notBefore(hold, outcome.value as Promise<unknown>);
      const answer = amend(call, held);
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

function noteNoAdapter({ model, problems, simulator: { reactions } }: Services, call: Call): void {
  const isSimulated = reactions.isOurs(call);
  const why = isSimulated ? `there is no adapter. ${SIMULATED}` : 'no adapter fits these options.';
  const failure = failureOf('rejection', `requestAdapter() gave null: ${why}`, call, null);
  if (!isSimulated) return problems.recordInOrder(failure);
  const pageHasReacted = reactions.noteNoAdapter(failure);
  model.pending.inOrder(async () => {
    await pageHasReacted;
    problems.recordFailure(failure);
  });
}

export const requestAdapter = (services: Services): RequestRunner =>
  request(services, {
    amend: (call, answer) => services.simulator.adapters.answer(call, answer),
    resolved: (call, adapter) => (adapter ? trackResult(call, adapter, null) : noteNoAdapter(services, call)),
  });

export function requestDevice(services: Services): RequestRunner {
  const run = request(services, {
    amend(call, answer) {
      services.simulator.reactions.noteDeviceRequest(call);
      return answer;
    },
    resolved(call, device, adapter) {
      call.target?.note(call);
      call.result = services.model.devices.add(device as GPUDevice, call, adapter as GPUAdapter).tracked;
    },
  });
  return (method, original, self, args) =>
    run(method, services.simulator.adapters.requestDeviceOf(self, original), self, args);
}

import { adviseOnStrays } from '../advice';
import { traceNow } from '../calls/budget';
import type { Call } from '../calls/call';
import { allMethods, type Method } from '../calls/method';
import { Trace } from '../calls/trace';
import type { EarlyRequest } from '../client';
import { addDevice } from '../devices';
import { failureOf } from '../explain/failure';
import { fenced } from '../fence';
import type { AnyFunction } from '../host';
import { expectAnswer, inOrder } from '../pending';
import { file } from '../record/problems';
import { beginCall, trackResult } from './guard';
import { attempt, noteException, watchPromise, type Outcome } from './outcome';

/** Asks every client whether the answer to a request must wait; see `AttachOptions.onRequest`. */
export const requestGate: { hold: () => Promise<unknown> | undefined } = { hold: () => undefined };

const request =
  (resolved: (call: Call, value: unknown, self: unknown) => void) =>
  (method: Method, original: AnyFunction, self: unknown, args: unknown[], trace?: Trace): Outcome => {
    const hold = fenced(requestGate.hold);
    const context = fenced(() => beginCall(method, self, args));
    // The browser is asked at once, so that it reads the descriptor when the page expects; only its answer waits.
    const outcome = attempt(original, self, context?.forwarded ?? args);
    if (!context) return outcome;
    fenced(() => {
      const { call, strays } = context;
      (call.trace = trace ?? call.trace ?? traceNow(method)).format();
      if (outcome.threw) return noteException(call, outcome, args);
      const asked = Promise.resolve(outcome.value);
      const answer = (hold ? asked.finally(() => hold) : asked).finally(() => {
        if (strays) fenced(() => adviseOnStrays(call, strays));
      });
      outcome.value = watchPromise(call, answer, (value) => resolved(call, value, self));
      expectAnswer(answer);
    });
    return outcome;
  };

export const requestAdapter = request((call, adapter) => {
  if (adapter) return trackResult(call, adapter, null);
  const failure = failureOf('rejection', 'requestAdapter() gave null: no adapter fits these options.', call, null);
  inOrder(() => void file(failure));
});

export function recordEarlyRequest({ self, args, stack, answer }: EarlyRequest): Promise<unknown> {
  const method = allMethods.find(({ spec }) => spec.role === 'request-adapter')!;
  return requestAdapter(method, () => answer, self, args, new Trace(stack)).value as Promise<unknown>;
}

export const requestDevice = request((call, device, adapter) => {
  call.target?.note(call);
  call.result = addDevice(device as GPUDevice, call, adapter as GPUAdapter).tracked;
});

import { adviseOnStrays } from '../advice';
import { traceNow } from '../calls/budget';
import type { Call } from '../calls/call';
import { methodNamed, type Method } from '../calls/method';
import { Trace } from '../calls/trace';
import type { EarlyRequest } from '../client';
import { addDevice } from '../devices';
import { failureOf } from '../explain/failure';
import { expectAnswer, inOrder } from '../pending';
import { fenced } from '../platform/faults';
import { notBefore } from '../platform/promises';
import type { AnyFunction } from '../platform/realm';
import { file } from '../problems/file';
import { passOn } from '../replies';
import { beginCall, trackResult } from './guard';
import { attempt, hearPromise, noteException, type Outcome } from './outcome';

const STEP = 'recording a request';

/** Asks every client whether the answer to a request must wait; see `AttachOptions.onRequest`. */
export const requestGate: { hold: () => Promise<unknown> | undefined } = { hold: () => undefined };

const request =
  (resolved: (call: Call, value: unknown, self: unknown) => void) =>
  (method: Method, original: AnyFunction, self: unknown, args: unknown[], trace?: Trace): Outcome => {
    const hold = fenced(STEP, requestGate.hold);
    const context = fenced(STEP, () => beginCall(method, self, args));
    // The browser is asked at once, so that it reads the descriptor when the page expects; only its answer waits.
    const outcome = attempt(original, self, context?.forwarded ?? args);
    if (!context) return outcome;
    fenced(STEP, () => {
      const { call, strays } = context;
      (call.trace = trace ?? call.trace ?? traceNow(method)).format();
      if (outcome.threw) return noteException(call, outcome, args);
      const answer = notBefore(hold, outcome.value as Promise<unknown>);
      const listener = hearPromise(call, (value) => resolved(call, value, self));
      outcome.value = passOn(answer, (settled) => {
        if (strays) adviseOnStrays(call, strays);
        listener(settled);
      });
      expectAnswer(answer);
    });
    return outcome;
  };

export const requestAdapter = request((call, adapter) => {
  if (adapter) return trackResult(call, adapter, null);
  const failure = failureOf('rejection', 'requestAdapter() gave null: no adapter fits these options.', call, null);
  inOrder(() => file(failure));
});

export function recordEarlyRequest({ self, args, stack, answer }: EarlyRequest): Promise<unknown> {
  const method = methodNamed('GPU.requestAdapter');
  return requestAdapter(method, () => answer, self, args, new Trace(stack)).value as Promise<unknown>;
}

export const requestDevice = request((call, device, adapter) => {
  call.target?.note(call);
  call.result = addDevice(device as GPUDevice, call, adapter as GPUAdapter).tracked;
});

import type { ErrorFilter } from '../../report/types';
import { tellRules } from '../advice';
import type { Call } from '../calls/call';
import { deviceStateOf, type DeviceState } from '../devices';
import { answerOf, PageScope } from '../error-scopes';
import { link } from '../explain/object-links';
import { expectAnswer } from '../pending';
import { browser } from '../platform/browser';
import { String } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fenced } from '../platform/faults';
import { whenSettled } from '../platform/promises';
import { isPromise } from '../platform/realm';
import type { Listener } from '../replies';
import { config } from '../settings';
import type { Runner } from './detailed';
import { beginCall } from './guard';
import { attempt, noteException, noteRejection } from './outcome';

const STEP = 'recording an error scope';

const callOf = (...given: Parameters<typeof beginCall>): Call | null =>
  config.settings.mode === 'idle' ? null : (fenced(STEP, () => beginCall(...given).call) ?? null);

export const pushScope: Runner = (method, original, self, args) => {
  const call = callOf(method, self, args);
  // Converted here, once, so that the filter that we record is the one that the browser gets.
  const converted = typeof args[0] === 'object' ? attempt(String, null, [args[0]]) : null;
  const forwarded = converted ? [converted.value] : args;
  const outcome = converted?.threw ? converted : attempt(original, self, forwarded);
  fenced(STEP, () => {
    if (outcome.threw) return call && noteException(call, outcome, args);
    const state = deviceStateOf(self);
    if (!state) return;
    const scope = (state.top = new PageScope(state, forwarded[0] as ErrorFilter, state.top, call));
    if (!call) return;
    scope.entry();
    tellRules('onPush', scope);
  });
  return outcome;
};

function hearAnswer(state: DeviceState, scope: PageScope, call: Call | null): Listener<GPUError | null> {
  const previous = state.lastPop;
  const emptied = state.gone && !browser.reportsAfterDestroy;
  return ({ rejected, value }) => {
    if (rejected) return void (call && noteRejection(call, value, link('last scope popped by', previous)));
    if (scope.pushed && call) tellRules('onAnswer', { scope, caught: value !== null || scope.first !== null });
    return { rejected, value: answerOf(scope, value, emptied) };
  };
}

export const popScope: Runner = (method, original, self, args) => {
  const call = callOf(method, self, args);
  const outcome = attempt(original, self, args);
  fenced(STEP, () => {
    const state = deviceStateOf(self);
    if (!state || !isPromise(outcome.value)) return;
    const native = outcome.value as Promise<GPUError | null>;
    const scope = state.top;
    state.top = scope?.parent ?? null;
    // Without a scope, the pop is about to be rejected, or is of one that is older than the recorder.
    const listener = hearAnswer(state, scope ?? new PageScope(state, 'validation', null, null), call);
    // Unless we are recording, the page gets the browser's own promise, if nothing of ours has to come before it.
    const oursPending = state.replies.earliestExpected() < Infinity || (call && state.lostForPage);
    const behindOurs = scope?.first || state.verdicts.owes() || oursPending;
    const merges = config.settings.mode === 'recording' || behindOurs;
    if (merges || (call && !scope)) outcome.value = state.replies.pass(native, call?.time ?? stamp(), listener);
    else if (call || scope?.pushed) void whenSettled(STEP, native, listener);
    if (call) expectAnswer(native);
    scope?.close(call);
    if (scope) state.lastPop = call;
    if (scope?.pushed && call) tellRules('onPop', scope);
  });
  return outcome;
};

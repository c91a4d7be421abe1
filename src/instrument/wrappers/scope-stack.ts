import type { ErrorFilter } from '../../report/types';
import { tellRules } from '../advice';
import type { Call } from '../calls/call';
import { deviceStateOf, type DeviceState } from '../devices';
import { answerOf, PageScope } from '../error-scopes';
import { link } from '../explain/object-links';
import { fenced } from '../fence';
import { expectAnswer } from '../pending';
import { config } from '../settings';
import type { Runner } from './detailed';
import { beginCall } from './guard';
import { attempt, noteException, noteRejection } from './outcome';

const idle = (): boolean => config.settings.mode === 'idle';

export const pushScope: Runner = (method, original, self, args) => {
  const call = idle() ? null : (fenced(() => beginCall(method, self, args).call) ?? null);
  // Converted here, once, so that the filter that we record is the one that the browser gets.
  const converted = typeof args[0] === 'object' ? attempt(String, null, [args[0]]) : null;
  const forwarded = converted ? [converted.value] : args;
  const outcome = converted?.threw ? converted : attempt(original, self, forwarded);
  fenced(() => {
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

function answer(
  state: DeviceState,
  scope: PageScope,
  call: Call | null,
  native: Promise<GPUError | null>,
): Promise<GPUError | null> {
  const earlier = state.verdicts.settled();
  const previous = state.lastPop;
  const merge = (error: GPUError | null): GPUError | null => fenced(() => answerOf(scope, error)) ?? error;
  return native.then(
    // Always by way of `earlier`, so that the page's pops resolve in their order.
    (error) => Promise.resolve(earlier).then(() => merge(error)),
    (reason: unknown) => {
      if (call) fenced(() => noteRejection(call, reason, link('last scope popped by', previous)));
      throw reason;
    },
  );
}

export const popScope: Runner = (method, original, self, args) => {
  const call = idle() ? null : (fenced(() => beginCall(method, self, args).call) ?? null);
  const outcome = attempt(original, self, args);
  fenced(() => {
    const state = deviceStateOf(self);
    if (!state || !(outcome.value instanceof Promise)) return;
    const scope = state.top;
    state.top = scope?.parent ?? null;
    scope?.close(call);
    // While idle, the page gets the browser's own promise, unless a scope of ours has caught something for it.
    if (!call && !scope?.pushed && !scope?.first && !state.verdicts.settled()) return;
    if (call) expectAnswer(outcome.value);
    // Without a scope, the pop is about to be rejected, or is of one that is older than the recorder.
    outcome.value = answer(state, scope ?? new PageScope(state, 'validation', null, null), call, outcome.value);
    if (scope) state.lastPop = call;
    if (scope?.pushed && call) tellRules('onPop', scope);
  });
  return outcome;
};

/**
 * pushErrorScope and popErrorScope. They are wrapped in every mode, so that we know the open scopes when recording
 * starts.
 */
import type { ErrorFilter } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { link } from '../model/failure';
import type { Method } from '../model/method';
import { PageScope } from '../model/page-scope';
import { browser } from '../platform/browser';
import { String } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fenced } from '../platform/faults';
import { whenSettled } from '../platform/promises';
import { isPromise } from '../platform/realm';
import { beginCall } from './call-context';
import type { Listener } from './delivery/replies';
import type { Runner } from './detailed';
import { noteException, noteRejection, reportedAfter } from './exceptions';
import { attempt } from './outcome';
import type { Services } from './services';

const STEP = 'recording an error scope';

function callUnlessIdle(services: Services, method: Method, self: unknown, args: unknown[]): Call | null {
  if (services.model.settings().mode === 'idle') return null;
  return fenced(STEP, () => beginCall(services, method, self, args).call) ?? null;
}

export const pushScope =
  (services: Services): Runner =>
  (method, original, self, args) => {
    const call = callUnlessIdle(services, method, self, args);
    // An object is converted here, once, so that the filter that we record is the one that the browser gets.
    const converted = typeof args[0] === 'object' ? attempt(String, null, [args[0]]) : null;
    const forwarded = converted ? [converted.value] : args;
    const outcome = converted?.threw ? converted : attempt(original, self, forwarded);
    fenced(STEP, () => {
      if (outcome.threw) return call && noteException(services, call, outcome, args);
      const device = services.model.devices.identify(self);
      if (!device) return;
      const scope = new PageScope(device, forwarded[0] as ErrorFilter, device.innermostScope, call);
      device.innermostScope = scope;
      if (!call) return;
      services.entries.scopes.entryOf(scope);
      services.rules.emit('onScopePush', scope);
    });
    return outcome;
  };

function hearAnswer(
  services: Services,
  device: TrackedDevice,
  scope: PageScope,
  call: Call | null,
): Listener<GPUError | null> {
  const { delivery, rules } = services;
  const previous = device.lastPop;
  const isVoid = device.gone && !browser.reportsAfterDestroy;
  return ({ rejected, value }) => {
    if (rejected) return void (call && noteRejection(services, call, value, link('last scope popped by', previous)));
    if (scope.pushed && call)
      rules.emit('onScopeAnswer', { scope, caught: value !== null || delivery.hasErrorFor(scope) });
    return { rejected, value: delivery.answerOf(scope, value, isVoid) };
  };
}

export const popScope =
  (services: Services): Runner =>
  (method, original, self, args) => {
    const { model, delivery } = services;
    const call = callUnlessIdle(services, method, self, args);
    const outcome = attempt(original, self, args);
    fenced(STEP, () => {
      const device = model.devices.identify(self);
      if (!device || !isPromise(outcome.value)) return;
      const native = outcome.value as Promise<GPUError | null>;
      const scope = device.innermostScope;
      device.innermostScope = scope?.parent ?? null;
      // Without a scope, the pop is about to be rejected, or is of one that is older than the recorder.
      const hear = hearAnswer(services, device, scope ?? new PageScope(device, 'validation', null, null), call);
      const listener = call ? reportedAfter(services, hear) : hear;
      // While not recording, the page gets the browser's own promise, unless something of ours must reach it first.
      const { replies, lost } = delivery.channelOf(device);
      const hasOwnPromises = replies.isExpectingAny || (call && lost);
      const mustWait = (scope && delivery.hasErrorFor(scope)) || device.verdicts.owes() || hasOwnPromises;
      const isRelayed = model.settings().mode === 'recording' || mustWait || (call && !scope);
      if (isRelayed)
        outcome.value = replies.pass(native, call?.time ?? stamp(), listener, scope !== null && !device.gone);
      else if (call || scope?.pushed) void whenSettled(STEP, native, listener);
      if (!scope) return;
      scope.popped = device.lastPop = call;
      services.entries.scopes.notePop(scope);
      if (scope.pushed && call) services.rules.emit('onScopePop', scope);
    });
    return outcome;
  };

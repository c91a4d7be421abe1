import { adviseOnStrays } from '../advice';
import { refill, traceWithinBudget } from '../calls/budget';
import { Call } from '../calls/call';
import type { Method } from '../calls/method';
import { keepTracked, snapshot, type Snapshot } from '../calls/snapshot';
import { deviceOf, deviceStateOf, type DeviceState } from '../devices';
import type { Suspect } from '../diagnose/late-questions';
import { failureFromError, handOn } from '../error-scopes';
import type { Failure } from '../explain/failure';
import { cleanLabel, identify, lookUp, track, type Tracked } from '../objects';
import { stopInCall } from '../pause/in-call';
import { expectAnswer, inOrder } from '../pending';
import { WeakRef } from '../platform/builtins';
import { fault } from '../platform/faults';
import { isObject, isPromise, type AnyFunction } from '../platform/realm';
import { file } from '../problems/file';
import { expectUnguarded } from '../problems/unguarded';
import { refresh } from '../record/describe';
import { store } from '../record/store';
import { passOn } from '../replies';
import { config } from '../settings';
import type { Runner } from './detailed';
import { afterFault, attempt, hearPromise, noteException, pausing, type Outcome } from './outcome';

const STEP = 'recording a call';

/** One guarded call under way. */
export interface Context extends Snapshot {
  call: Call;
  state: DeviceState | null;
  routine: boolean;
  threw: boolean;
  /** The call gets no scope of ours, and its behaviour sees to its errors. */
  unscoped?: true;
  /** The page is to get the browser's own promise. */
  keepPromise?: true;
  /** Light mode: there is no scope around the call, and the browser is asked about it later. */
  late: boolean;
  /** What a probe that went with the call has shown. */
  accepted?: boolean;
  /** Takes the traces of such a probe out of the browser's error. */
  clean?: (error: GPUError) => GPUError;
}

/** What a kind of call adds to the guard. */
export interface Behaviour {
  /** Whether the browser has accepted this very call before, so that it needs no scope and no probe. */
  isRoutine?(context: Context): boolean;
  /** The browser has raised no error. */
  accepted?(context: Context): void;
  /** May change what is forwarded, and return something to run right after the call. */
  before?(context: Context, self: unknown): (() => void) | undefined;
  /** The call has returned. */
  after?(context: Context, value: unknown, self: unknown): void;
  /** For a late question; see `LateQuestions`. */
  suspect?(context: Context, value: unknown): Suspect;
  /** The browser has answered. Takes over filing the failure. */
  judged?(context: Context, failure: Failure | null): void;
}

export function beginCall(method: Method, self: unknown, args: unknown[]): Context {
  method.calls++;
  const target = (method.owner === 'GPUDevice' ? deviceStateOf(self)?.tracked : identify(self)) ?? null;
  const { copies, forwarded, strays } = snapshot(method, args, keepTracked);
  const call = new Call(method, traceWithinBudget(method), target, copies);
  if (method.lasting) call.trace?.format();
  refill(call.time);
  store().noteActivity();
  // A canvas has no device before it is configured, and may be configured with another.
  const named = method.spec.effect === 'configure' ? (copies[0] as { device?: Tracked } | undefined)?.device : null;
  return {
    copies,
    forwarded,
    strays,
    call,
    state: deviceOf(named ?? target),
    routine: false,
    threw: false,
    late: false,
  };
}

export function trackResult(call: Call, value: unknown, state: DeviceState | null): void {
  const type = call.method.spec.creates;
  // getCurrentTexture gives the same texture all through a frame.
  if (!type || !isObject(value) || (call.method.spec.role === 'current-texture' && lookUp(value))) return;
  const result = (call.result = track(value, type, state));
  result.created = call;
  result.label = cleanLabel(result.descriptor<GPUObjectDescriptorBase>().label);
  // The rest are made too often for a weak reference each, and a twin can do without them.
  if (call.method.spec.cold || type === 'GPUTextureView' || type === 'GPUTexture') result.ref = new WeakRef(value);
}

function applyEffect({ call, state }: Context): void {
  const { effect } = call.method.spec;
  const { target } = call;
  if (!effect || !target) return;
  if (effect === 'submit') for (const buffer of call.operands) buffer.note(call);
  else target.note(call);
  if (effect === 'destroy') refresh(target);
  if (effect === 'configure') target.device = state;
}

function judge(context: Context, pops: Promise<GPUError | null>[], behaviour: Behaviour): void {
  const { call } = context;
  const state = context.state!;
  const innermost = state.top;
  const settle = (found: GPUError | null): void => {
    if (call.result) call.result.pending = false;
    let failure: Failure | null = null;
    if (found) {
      const error = context.clean?.(found) ?? found;
      failure = failureFromError(error, call, state, innermost);
      if (context.late) expectUnguarded(failure);
      else handOn(error, failure);
      // The next call from this line is likely to fail as well, and its stack keeps the count exact.
      call.method.allowance += 2;
      call.method.lean = false;
    } else if (!context.threw) {
      behaviour.accepted?.(context);
    }
    if (behaviour.judged) behaviour.judged(context, failure);
    else if (failure) inOrder(() => file(failure));
  };
  if (call.result) call.result.pending = true;
  (context.late ? state.lateVerdicts : state.verdicts).add(pops, call.time, settle);
}

function conclude(context: Context, outcome: Outcome, self: unknown, args: unknown[], behaviour: Behaviour): void {
  const { call, state, strays } = context;
  const { value, threw } = outcome;
  if (!threw && !isPromise(value)) trackResult(call, value, state);
  if (strays) adviseOnStrays(call, strays);
  if (threw) return noteException(call, outcome, args);

  if (isPromise(value) && !context.keepPromise) {
    const listener = hearPromise(call, (made) => trackResult(call, made, state));
    outcome.value = state ? state.replies.pass(value, call.time, listener) : passOn(value, listener);
    // Work on the queue may take any time, and its promise tells of no mistake.
    if (call.method.owner !== 'GPUQueue') expectAnswer(value);
  }
  behaviour.after?.(context, value, self);
  applyEffect(context);
  if (!context.routine) pausing(outcome, stopInCall(context, value, args));
}

/** Runs a call inside error scopes of our own, so that its error is known to be this call's. */
export const guarded =
  (behaviour: Behaviour = {}): Runner =>
  (method, original: AnyFunction, self, args) => {
    let context: Context;
    let afterwards: (() => void) | undefined;
    try {
      context = beginCall(method, self, args);
      context.routine = behaviour.isRoutine?.(context) === true;
      context.late = config.settings.mode === 'light';
      afterwards = behaviour.before?.(context, self);
    } catch (error) {
      return afterFault(error, method, original, self, args);
    }
    const { filters } = method;
    const judging = filters.length > 0 && !context.routine && !context.unscoped ? context.state : null;
    const scoped = context.late ? null : judging;
    if (scoped) for (let index = 0; index < filters.length; index++) scoped.push(filters[index]!);
    const outcome = attempt(original, self, context.forwarded);
    // No callback here: with devtools open, Firefox walks the whole stack for each promise.
    let pops = scoped && [scoped.pop()];
    if (scoped) for (let index = 1; index < filters.length; index++) pops!.push(scoped.pop());
    context.threw = outcome.threw;
    try {
      afterwards?.();
      conclude(context, outcome, self, args, behaviour);
      if (judging && !scoped && !outcome.threw) {
        pops = [judging.lateQuestions.about(context.call, outcome.value, behaviour.suspect?.(context, outcome.value))];
      }
    } catch (error) {
      fault(STEP, error);
    }
    // The context outlives the call until the verdict, and must not hold the page's data for that long.
    context.forwarded = [];
    try {
      if (pops) judge(context, pops, behaviour);
    } catch (error) {
      fault(STEP, error);
    }
    return outcome;
  };

/** A guarded call runs inside error scopes of our own, so that its error is known to be this call's. */
import type { QuickCheck } from '../diagnose/late-questions';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { markRefused, type Failure } from '../model/failure';
import { cleanLabel, lookUp, track } from '../model/objects';
import { freeMemory } from '../patterns/freed-memory';
import { WeakRef } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fault } from '../platform/faults';
import { isObject, isPromise } from '../platform/realm';
import { locate, noteCall, type CallContext } from './call-context';
import { passOn } from './delivery/replies';
import type { Runner } from './detailed';
import { afterFault, hearPromise, noteException, reportedAfter } from './exceptions';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

const STEP = 'recording a call';

/** What one kind of call adds to the guard, in the order in which the guard calls it. */
export interface Behaviour {
  /** What the verdict depends on beside the call's objects and arguments. */
  detail?(call: Call, self: unknown): string;
  /** For a method that does not go by `Routines`. */
  isRoutine?(context: CallContext, self: unknown): boolean;
  /** May change what is forwarded to the browser, and give a function to run right after the call. */
  before?(context: CallContext, self: unknown): (() => void) | undefined;
  /** The call has returned `value`. */
  after?(context: CallContext, value: unknown, self: unknown): void;
  /** For light mode; see `LateQuestions`. */
  quickCheck?(context: CallContext, value: unknown): QuickCheck;
  /** The browser has raised no error. */
  onAccepted?(context: CallContext): void;
  /** The browser has answered, or the call is routine. A behaviour that has this must record the failure itself. */
  onVerdict?(context: CallContext, failure: Failure | null): void;
}

/** Finds out whether the call is routine. */
function recognise(
  { routines, simulator }: Services,
  context: CallContext,
  self: unknown,
  args: unknown[],
  behaviour: Behaviour,
): void {
  const { call, device } = context;
  // What a spy copies is not known until the browser has read it.
  if (!device || context.late || (context.forwarded.length > 0 && context.forwarded !== args)) return;
  if (simulator.creations.mayFail(call.method)) return;
  if (behaviour.isRoutine) {
    context.routine = behaviour.isRoutine(context, self);
  } else if (call.method.spec.repeats) {
    context.recognition = routines.recognise(call, device, behaviour.detail?.(call, self) ?? '');
    context.routine = context.recognition !== null && routines.isRoutine(call, context.recognition);
  }
}

/** Starts to track the object that a call has made. */
export function trackResult(call: Call, value: unknown, device: TrackedDevice | null, routine = false): void {
  const { key, spec } = call.method;
  const type = spec.creates;
  // getCurrentTexture gives the same texture all through a frame.
  if (!type || !isObject(value) || (spec.role === 'current-texture' && lookUp(value))) return;
  const result = (call.result = track(value, type, device));
  result.created = call;
  result.label = cleanLabel(result.descriptor<GPUObjectDescriptorBase>().label);
  // These and the other types are made too often for a weak reference each. A question that needs one gets a twin.
  if (routine && !call.trace && (type === 'GPUBuffer' || type === 'GPUTextureView' || key === 'createTexture')) return;
  if (spec.cold || type === 'GPUTextureView' || type === 'GPUTexture') result.ref = new WeakRef(value);
}

/** Notes how the call has changed the state of its objects. */
function applyEffect({ entries }: Services, { call, device }: CallContext): void {
  const { effect } = call.method.spec;
  const { target } = call;
  if (!effect || !target) return;
  if (effect === 'submit') for (const buffer of call.operands) buffer.note(call);
  else target.note(call);
  if (effect === 'destroy') entries.objects.refresh(target);
  if (target.destroyed === call && !target.pending) freeMemory(target);
  if (effect === 'configure') target.device = device;
}

function awaitVerdict(
  services: Services,
  context: CallContext,
  pops: Promise<GPUError | null>[],
  behaviour: Behaviour,
): void {
  const { call, recognition } = context;
  const device = context.device!;
  const innermost = device.innermostScope;
  if (innermost) services.recipes.noteScope(call, innermost);
  const settle = (verdict: GPUError | null): void => {
    if (call.result) call.result.pending = false;
    const found = context.errorAfter?.(verdict) ?? verdict;
    let failure: Failure | null = null;
    if (found) {
      const error = context.probe?.withoutMention(found) ?? found;
      failure = markRefused(call, error, device, innermost);
      if (found !== verdict) failure.details.simulated = true;
      if (context.late) services.unguarded.expect(failure);
      else services.delivery.handOn(error, failure);
      services.model.budget.expectRepeat(call.method);
    } else if (!context.threw) {
      if (recognition && !recognition.pattern) services.routines.learn(call, device, recognition);
      if (call.result?.destroyed) freeMemory(call.result);
      behaviour.onAccepted?.(context);
      services.rules.emitCreation(call.result);
    }
    if (behaviour.onVerdict) behaviour.onVerdict(context, failure);
    else if (failure) services.problems.recordInOrder(failure);
  };
  if (call.result) call.result.pending = true;
  (context.late ? device.lateVerdicts : device.verdicts).add(pops, call.time, settle);
}

/** Gives the page a promise of ours in place of the browser's, and hears how it settles. */
function relayPromise(
  services: Services,
  { call, device, routine }: CallContext,
  promise: Promise<unknown>,
): Promise<unknown> {
  // The one promise of the queue is that of onSubmittedWorkDone.
  const isWorkDone = call.method.owner === 'GPUQueue';
  const hear = hearPromise(services, call, (made) => {
    if (call.method.spec.effect === 'map') services.recipes.noteMapped(call, stamp());
    trackResult(call, made, device);
    services.inspector.noteMade(call.result);
    services.rules.emitCreation(call.result);
  });
  // A report does not wait for onSubmittedWorkDone, which may take any time and tells of no mistake.
  const listener = isWorkDone ? hear : reportedAfter(services, hear);
  return device
    ? services.delivery
        .channelOf(device)
        .replies.pass(promise, call.time, listener, routine || (isWorkDone && !device.gone))
    : passOn(promise, listener);
}

/** Gives the page an invalid object, or a promise that is rejected, where a simulation asks for that. */
function simulateFailure({ simulator, recipes }: Services, context: CallContext, outcome: Outcome): void {
  const swap =
    context.device && !outcome.threw && simulator.creations.swap(context.call, context.device, outcome.value);
  if (!swap) return;
  outcome.value = swap.value;
  context.simulated = swap.filter;
  context.errorAfter = swap.errorAfter;
  recipes.noteSimulated(context.call);
}

/** All that follows the browser's call, except waiting for its verdict. */
function finishCall(
  services: Services,
  context: CallContext,
  outcome: Outcome,
  self: unknown,
  args: unknown[],
  behaviour: Behaviour,
): void {
  const { call, device, unknownMembers } = context;
  const { value, threw } = outcome;
  const isPending = !threw && isPromise(value);
  if (!threw && !isPending) trackResult(call, value, device, context.routine);
  // The pattern need not wait for the verdict, so the calls that use a new object can be routine at once.
  if (call.result && context.recognition?.pattern) call.result.pattern = context.recognition.pattern;
  if (unknownMembers) services.rules.emitUnknownMembers(call, unknownMembers);
  if (threw) return noteException(services, call, outcome, args);

  if (isPending && !context.keepPromise) outcome.value = relayPromise(services, context, value);
  behaviour.after?.(context, value, self);
  applyEffect(services, context);
  services.inspector.note(call, device, args, self, value);
  if (context.routine) behaviour.onVerdict?.(context, null);
  outcome.stop = context.routine
    ? services.pauses.atRoutine(call, args)
    : services.pauses.atReturn(context, value, args);
}

export function guarded(services: Services, behaviour: Behaviour = {}): Runner {
  const { settings } = services.model;
  return (method, original, self, args) => {
    let context: CallContext;
    let afterwards: (() => void) | undefined;
    try {
      context = noteCall(services, method, self, args);
      context.late = settings().mode === 'light';
      recognise(services, context, self, args, behaviour);
      // A rule may give advice on an unknown member, which needs its line and time like any problem.
      const isHarmless = (context.routine || method.spec.effect === 'range') && !context.unknownMembers;
      locate(services, context.call, isHarmless);
      afterwards = behaviour.before?.(context, self);
    } catch (error) {
      return afterFault(services, error, method, original, self, args);
    }
    const { filters } = method;
    // The device that owes a verdict on this call, and the same again if our scopes go around the call now.
    const asked = filters.length > 0 && !context.routine && !context.unguarded ? context.device : null;
    const scoped = context.late ? null : asked;
    if (scoped) for (let index = 0; index < filters.length; index++) scoped.push(filters[index]!);
    const outcome = attempt(original, self, context.forwarded);
    // Plain loops and no callback: with devtools open, Firefox walks the whole stack for each promise that is made.
    let pops = scoped && [scoped.pop()];
    if (scoped) for (let index = 1; index < filters.length; index++) pops!.push(scoped.pop());
    context.threw = outcome.threw;
    outcome.trace = context.call.trace;
    try {
      afterwards?.();
      simulateFailure(services, context, outcome);
      finishCall(services, context, outcome, self, args, behaviour);
      if (asked && !scoped && !outcome.threw) {
        const { lateQuestions } = services.delivery.channelOf(asked);
        pops = [lateQuestions.about(context.call, outcome.value, behaviour.quickCheck?.(context, outcome.value))];
      }
      if (!pops) services.rules.emitCreation(context.call.result);
    } catch (error) {
      fault(STEP, error);
    }
    // The context lives until the verdict, and must not keep the page's data alive for that long.
    context.forwarded = [];
    try {
      if (pops) awaitVerdict(services, context, pops, behaviour);
    } catch (error) {
      fault(STEP, error);
    }
    return outcome;
  };
}

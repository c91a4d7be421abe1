import { traceNow } from '../calls/budget';
import type { Call } from '../calls/call';
import { StackIndex } from '../calls/stack-index';
import type { DeviceState } from '../devices';
import { repeats, sameMethods } from '../diagnose/known-failures';
import { invalidatedBy } from '../explain/causes';
import { mask } from '../explain/mask';
import { stateLinks } from '../explain/object-links';
import { usesIn } from '../explain/resources';
import { hash } from '../platform/hash';
import { Tracked } from '../objects';
import { Object, Set, stringify, Symbol } from '../platform/builtins';
import { frames } from '../platform/clock';
import { isObject, isPromise } from '../platform/realm';
import { config } from '../settings';
import type { Context } from '../wrappers/guard';
import { breakpointOn, fit, hit, sameOccurrence } from './breakpoint';
import { probeObject } from './object-probes';
import { probeOf } from './probe';
import { armed, dealtWith, mutedSite, newStop, round, type Stop } from './stops';

const LATER = "The browser's message can only arrive after you resume.";
/** A failure counts as a repeat while it comes back within this many frames. */
const RECENT_FRAMES = 3;
const MOST_SEEN = 10_000;

/** Whether this round has seen `key` at this call's place, within `within` frames; and now it has. */
function seenBefore(call: Call, key: string, within = Infinity): boolean {
  const stack = call.trace!.format();
  const places = round.seen.get(key) ?? new StackIndex<{ frame: number }>();
  if (round.seen.size >= MOST_SEEN) round.seen.delete(round.seen.keys().next().value!);
  round.seen.set(key, places);
  const last = places.get(stack);
  const recent = last !== undefined && frames.current - last.frame <= within;
  if (last) last.frame = frames.current;
  else places.set(stack, { frame: frames.current });
  return recent;
}

/** Repeats of a mistake differ in labels and numbers, as their messages will. */
function isRepeat(call: Call): boolean {
  const shape = stringify(call.args, (key, value: unknown) => {
    if (value instanceof Tracked) return value.type;
    return key === 'label' || typeof value === 'bigint' ? undefined : value;
  });
  return seenBefore(call, call.method.name + hash(shape.replace(/\d+/g, '0')));
}

function wanted(state: DeviceState | null): boolean {
  return armed() && (config.settings.pauseOnCaught || !state?.top?.catchers.validation);
}

/** Whether an object is invalid for a reason that needs no further pause. */
function excused(object: Tracked): boolean {
  const entry = invalidatedBy(object)?.failure?.entry;
  return entry ? dealtWith(entry) : object.created?.doomed === true;
}

export function stopForException(call: Call, args: unknown[]): Stop | null {
  const breakpoint = breakpointOn(call.method);
  const closeness = breakpoint ? fit(breakpoint, call.trace) : 'none';
  if (closeness === 'stack' || (closeness === 'line' && sameOccurrence(breakpoint!, call, true))) {
    return (call.stop = hit(breakpoint!, call, args));
  }
  if (!armed() || isRepeat(call) || mutedSite(call)) return null;
  return (call.stop = newStop(call, args, 'in-call', `${call.method.key} threw an exception.`));
}

/** Adds a probe to the page's own submit, which the browser runs whole or not at all. */
export function probeWithSubmit(context: Context): (() => void) | undefined {
  const { call, state, forwarded } = context;
  const [buffers] = forwarded;
  if (!state || !(wanted(state) || breakpointOn(call.method)) || !isObject(buffers)) return undefined;
  // An argument that is no sequence must throw just as it does without us.
  const rider = Symbol.iterator in buffers ? probeOf(state)?.rider() : undefined;
  if (!rider) return undefined;
  const joined = {
    *[Symbol.iterator]() {
      yield* buffers as Iterable<unknown>;
      yield rider.commands;
    },
  };
  context.forwarded = [joined];
  context.clean = rider.clean;
  return () => {
    if (!context.threw) context.accepted = rider.verdict();
  };
}

function repeatsKnownFailure(state: DeviceState, { log, created }: Tracked): boolean {
  if (!log || !created) return false;
  const commands = log.commands();
  return state.knownFailures.some((known) => {
    if (!known.entry || !dealtWith(known.entry) || !sameMethods(known, commands)) return false;
    return (
      frames.current - known.entry.problem.lastFrame <= RECENT_FRAMES ||
      repeats(known, log.encoder, commands, created.time)
    );
  });
}

/** The calls whose verdicts are still out, any of which may be why a submit was refused. */
function undecided(objects: Tracked[], found = new Set<Call>()): Set<Call> {
  for (const { created } of objects) {
    if (!created || found.has(created) || !(created.result?.pending || created.refused)) continue;
    undecided(created.inputs, found.add(created));
  }
  return found;
}

function stopAtSubmit(call: Call, state: DeviceState, args: unknown[]): Stop | null {
  const logs = call.operands.map((buffer) => buffer.log?.commands() ?? []);
  const used = [...call.operands, ...logs.flatMap((commands) => usesIn(commands).map(({ object }) => object))];
  const commands = logs.flat();
  if (used.some(excused) || commands.some((command) => command.stop)) return null;
  if (call.operands.some((buffer) => repeatsKnownFailure(state, buffer))) return null;

  const suspects = used.filter((object) => stateLinks(object, call.time).length > 0);
  const repeat =
    suspects.length > 0
      ? seenBefore(call, suspects.map((object) => object.created?.trace?.format().top + mask(object.label, [])).join())
      : seenBefore(call, hash(commands.map(({ method }) => method.id).join()), RECENT_FRAMES);
  if (repeat || [call, ...commands, ...undecided(used)].some(mutedSite)) return null;
  const stop = newStop(call, args, 'in-call', `The browser refused this submit. ${LATER}`);
  for (const earlier of undecided(used))
    Object.assign(earlier, {
      stop: earlier.stop ?? stop,
      doomed: earlier.doomed || call.operands.includes(earlier.result!),
    });
  return stop;
}

function decide(context: Context, value: unknown, args: unknown[]): Stop | null {
  const { call, state } = context;
  const breakpoint = breakpointOn(call.method);
  const closeness = breakpoint ? fit(breakpoint, call.trace) : 'none';
  const isSubmit = call.method.spec.role === 'submit';
  const same = closeness !== 'none' && sameOccurrence(breakpoint!, call, false);
  const follows = armed() && !isSubmit && call.inputs.some(excused);
  const asks = same || closeness === 'stack' || (wanted(state) && !follows);
  const accepted = isSubmit || !asks || !state ? context.accepted : probeObject(state, call, value, same);
  call.doomed = follows || accepted === false;

  if (closeness !== 'none') {
    // Neither the contents of a submit nor what becomes of a promise show in the arguments.
    const unprobed = same && accepted === undefined && !isSubmit && (closeness === 'stack' || !isPromise(value));
    if (unprobed || (accepted === false && (same || closeness === 'stack'))) return hit(breakpoint!, call, args);
  }
  if (accepted !== false || follows || !wanted(state)) return null;
  (call.trace ??= traceNow(call.method)).format();
  if (isSubmit) return stopAtSubmit(call, state!, args);
  if (isRepeat(call) || mutedSite(call)) return null;
  return newStop(call, args, 'in-call', `${call.method.key} made an invalid object. ${LATER}`);
}

/** Whether to stop in a guarded call that has just returned `value`. */
export function stopInCall(context: Context, value: unknown, args: unknown[]): Stop | null {
  const { pause, breakpoint } = config.settings;
  return pause === 'off' && !breakpoint ? null : (context.call.stop = decide(context, value, args));
}

import { keepTracked, mapObjects } from '../calls/snapshot';
import type { Method } from '../calls/method';
import type { DeviceState } from '../devices';
import { isObject } from '../host';
import { identify, Tracked } from '../objects';
import type { Entry } from '../record/problems';
import type { Command } from './log';

const MOST_KNOWN = 32;

/** A located failure, with the commands that led to it, so that its repeat in the next frame needs no replay. */
export interface KnownFailure {
  masked: string;
  index: number;
  /** Up to and including the failing command. */
  prefix: { method: Method; args: unknown }[];
  time: number;
  entry: Entry | null;
}

/** An object made since stands for the one of the earlier frame, if it was made in the same way. */
function sameValue(then: unknown, now: unknown, since: number): boolean {
  if (then instanceof Tracked) {
    const object = now instanceof Tracked ? now : identify(now);
    if (object === then) return true;
    if (!object?.created || object.created.time < since || object.created.method !== then.created?.method) return false;
    return (
      sameValue(then.created.target, object.created.target, since) &&
      sameValue(then.created.args, object.created.args, since) &&
      sameValue(then.canvasDescriptor, object.canvasDescriptor, since)
    );
  }
  if (!isObject(then) || !isObject(now)) return Object.is(then, now);
  if (!Array.isArray(then) && Object.getPrototypeOf(then) !== Object.prototype) return true;
  const keys = Object.keys(then);
  const member = (object: object, key: string): unknown => (object as Record<string, unknown>)[key];
  return (
    keys.length === Object.keys(now).length &&
    keys.every((key) => key === 'label' || sameValue(member(then, key), member(now, key), since))
  );
}

/** The same methods up to the failing one. */
export function sameMethods({ prefix, index }: KnownFailure, commands: Command[]): boolean {
  const atFinish = index === prefix.length;
  if (atFinish ? commands.length !== index : commands.length <= index) return false;
  return prefix.every(({ method }, at) => method === commands[at]!.method);
}

/** The same arguments too, so the browser's verdict is the same. */
export function repeats(known: KnownFailure, commands: Command[]): boolean {
  return (
    sameMethods(known, commands) &&
    known.prefix.every(
      ({ method, args }, at) => method.spec.effect === 'push' || sameValue(args, commands[at]!.args, known.time),
    )
  );
}

export function remember(
  state: DeviceState,
  masked: string,
  commands: Command[],
  index: number,
  time: number,
): KnownFailure {
  const prefix = commands
    .slice(0, index + 1)
    .map(({ method, args }) => ({ method, args: mapObjects(args, keepTracked) }));
  const known = { masked, index, prefix, time, entry: null };
  const others = state.knownFailures.filter((other) => other.masked !== masked || other.index !== index);
  state.knownFailures = [known, ...others].slice(0, MOST_KNOWN);
  return known;
}

/** A command as it is decoded from an encoder's log, and its place among the others. */
import { Array, Math, Object } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { Call } from './call';
import type { Method } from './method';
import { identify, Tracked } from './objects';
import { keepTracked, mapObjects } from './snapshot';

export interface Command {
  method: Method;
  /** The encoder or pass that it was called on. */
  target: Tracked;
  /** Copies that hold the real GPU objects, until the log is sealed. */
  args: unknown[];
  trace: Trace | null;
  /** The pass that it began. */
  result: Tracked | null;
  /** Where it would start in the flat log if no command had a stack. */
  slot: number;
}

/** A position in an encoder's log: a command, or one past the last command for the encoder's finish(). */
export interface CommandPlace {
  encoder: Tracked;
  commands: Command[];
  index: number;
  /**
   * For the repeat of a known failure, whose `commands` are decoded only if they are read: what is enough to count it.
   */
  summary?: PlaceSummary;
}

export interface PlaceSummary {
  /** The same place among only those commands that are open or in force there. */
  outline: CommandPlace;
  /** See `leadingUpTo`. */
  leadingUp: number;
}

/** A place with the same command and state, among as few commands as are known to be enough. */
export const shortFormOf = (place: CommandPlace): CommandPlace => place.summary?.outline ?? place;

/** Undefined for the place of a finish(). */
export function commandAt(place: CommandPlace): Command | undefined {
  const { commands, index } = shortFormOf(place);
  return commands[index];
}

export const addToLeadUp = (hash: number, { id }: Method): number => (Math.imul(hash, 31) + id + 1) | 0;

/** A hash of the methods that come before a place. */
export function leadingUpTo(place: CommandPlace): number {
  if (place.summary) return place.summary.leadingUp;
  let hash = 0;
  for (let at = 0; at < place.index; at++) hash = addToLeadUp(hash, place.commands[at]!.method);
  return hash;
}

/**
 * A logged command as a `Call`. Its `time` should be that of the finish(), since that is when the browser validates it.
 */
export function callOf(command: Command, time: number): Call {
  const { method, trace, target, args, result } = command;
  const call = new Call(method, trace, target, mapObjects(args, keepTracked) as unknown[], time);
  call.result = result;
  return call;
}

function findObjects(value: unknown, found: Tracked[]): Tracked[] {
  if (!isObject(value)) return found;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
    for (const item of Array.isArray(value) ? value : Object.values(value)) findObjects(item, found);
    return found;
  }
  const object = value instanceof Tracked ? value : identify(value);
  if (object && !found.includes(object)) found.push(object);
  return found;
}

/** The GPU objects among a command's arguments, in their order. */
export function objectsOf(command: Command): Tracked[] {
  return findObjects(command.args, []);
}

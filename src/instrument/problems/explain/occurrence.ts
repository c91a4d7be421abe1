/** The hashes by which a breakpoint recognises the failing occurrence of a call, and a mute its problem. */
import type { Occurrence } from '../../../report/types';
import type { Call, CallSite } from '../../model/call';
import { callOf, type Command, type CommandPlace } from '../../model/command';
import { stateAt } from '../../model/encoder-state';
import type { Failure } from '../../model/failure';
import { hash } from '../../platform/hash';
import { Tracked } from '../../model/objects';
import { membersOf } from '../../model/snapshot';
import { Map, String } from '../../platform/builtins';
import { isObject } from '../../platform/realm';

const SITE_FRAMES = 16;

/**
 * Writes out what a verdict depends on, in a form that is the same in the next frame and after a reload: objects by
 * how they were made and what state they were in, numbered so that two uses of one object show. Labels are left out.
 */
class StableText {
  private readonly numbers = new Map<Tracked, number>();

  constructor(private readonly time: number) {}

  of(value: unknown): string {
    if (value instanceof Tracked) return this.ofObject(value);
    if (typeof value === 'string') return value.length > 200 ? `${value.length}${value.slice(-200)}` : value;
    if (!isObject(value)) return String(value);
    return `{${membersOf(value)
      .map(([key, item]) => `${key}:${this.of(item)}`)
      .join()}}`;
  }

  private ofObject(object: Tracked): string {
    if (this.numbers.has(object)) return `#${this.numbers.get(object)}`;
    this.numbers.set(object, this.numbers.size);
    const { type, created } = object;
    if (type === 'GPUDevice' || type === 'GPUQueue') return type;
    const state = [
      object.destroyedBefore(this.time),
      object.mappedAt(this.time),
      object.latest(this.time, 'submit', 'finish'),
    ].map((event) => (event ? 1 : 0));
    return `${type}(${state.join('')}${this.of([created?.target, created?.args, object.canvasDescriptor])})`;
  }
}

/**
 * A hash of a call's method and stack, which is the same after a reload. It is the first half of a problem's signature.
 */
export function siteOf(call: CallSite | null): string {
  return hash(`${call?.method.name}${call?.trace?.format().signature}`);
}

export function argumentsHash(call: Call, threw: boolean): string {
  return hash(new StableText(call.time).of([threw, call.args]));
}

/** A hash of a call's arguments together with the object that it was made on or, for a command, the state in force. */
export function stateHash(call: Call, place: CommandPlace | null): string {
  const text = new StableText(call.time);
  if (!place) return hash(text.of([call.args, call.target]));
  const { encoder } = place;
  const argumentsOf = (command: Command | null): unknown => command && callOf(command, 0).args;
  const levels = stateAt(place)
    .openLevels()
    .map((level) => [argumentsOf(level.begun), level.groups.length, level.query !== null]);
  const state = stateAt(place).inForce();
  const sorted = state.sort((a, b) => a.name.localeCompare(b.name)).map(({ command }) => argumentsOf(command));
  return hash(text.of([call.args, encoder.created?.args, levels, sorted]));
}

/** A hash of the methods that lead up to a command. */
export function placeHash({ commands, index }: CommandPlace): string {
  return hash(
    commands
      .slice(0, index)
      .map(({ method }) => method.key)
      .join(),
  );
}

export function occurrenceOf({ call, place, kind, accepted }: Failure): Occurrence | null {
  if (!call) return null;
  const stack = call.trace?.format();
  return {
    call: call.method.name,
    site: stack?.prefixes.slice(0, SITE_FRAMES).join('.') ?? null,
    args: argumentsHash(call, kind === 'exception'),
    state: stateHash(call, place),
    place: null,
    ...(accepted && { accepted }),
  };
}

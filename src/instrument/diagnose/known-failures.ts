import type { Call } from '../model/call';
import type { Method } from '../model/method';
import { DataSlice, keepTracked, mapObjects, Opaque } from '../model/snapshot';
import { leadingUpTo, objectsOf, type Command } from '../model/command';
import type { CommandLog } from '../model/command-log';
import { outlineOf } from '../model/encoder-state';
import type { FlatCommands } from '../model/flat-commands';
import { identify, Tracked } from '../model/objects';
import { LogDigest } from '../patterns/log-digest';
import { Array, Map, Object, Set } from '../platform/builtins';
import { isObject } from '../platform/realm';

/** A located failure, with the commands that led to it, so that its repeat in the next frame needs no replay. */
export interface KnownFailure {
  masked: string;
  index: number;
  /** How many commands the encoder had. */
  total: number;
  /**
   * How the encoder was made. Its `Tracked` is not kept, since that leads to its failure, which holds real GPU objects.
   */
  encoder: unknown;
  /** Up to and including the failing command. `receiver` numbers the encoder and its passes. */
  prefix: { method: Method; receiver: number; args: unknown[] }[];
  /** The time of the finish(), which is when the browser validated the commands. */
  time: number;
  /** A hash of `prefix` by which most repeats are known without decoding them. Null if there can be none. */
  digest: string | null;
  /** The indexes of the commands that are open or in force at the failing one, and its own. */
  outline: number[];
  leadingUp: number;
}

/**
 * Compares the arguments of two logs in all that a verdict depends on. Each earlier object must stand for just one
 * later one and the other way round, made in the same way and in the same state. Labels do not count.
 */
class Comparison {
  private readonly later = new Map<Tracked, Tracked>();
  private readonly taken = new Set<Tracked>();

  constructor(
    private readonly earlierTime: number,
    private readonly laterTime: number,
  ) {}

  same(then: unknown, now: unknown): boolean {
    if (then instanceof Tracked) return this.sameObject(then, now instanceof Tracked ? now : identify(now));
    if (!isObject(then) || !isObject(now)) return Object.is(then, now);
    // Only the name of an opaque value was kept, so that is all there is to compare.
    if (then instanceof Opaque && !(then instanceof DataSlice)) return now instanceof Opaque && then.text === now.text;
    if (Array.isArray(then)) {
      return Array.isArray(now) && then.length === now.length && then.every((item, at) => this.same(item, now[at]));
    }
    const keys = Object.keys(then);
    const member = (object: object, key: string): unknown => (object as Record<string, unknown>)[key];
    return (
      keys.length === Object.keys(now).length &&
      keys.every((key) => key === 'label' || this.same(member(then, key), member(now, key)))
    );
  }

  private sameObject(then: Tracked, now: Tracked | undefined): boolean {
    if (this.later.has(then)) return this.later.get(then) === now;
    if (!now || this.taken.has(now)) return false;
    this.later.set(then, now);
    this.taken.add(now);
    if (!then.destroyedBefore(this.earlierTime) !== !now.destroyedBefore(this.laterTime)) return false;
    if (then.type === 'GPURenderBundle') return then === now && this.sameBundle(then);
    if (then === now) return then.created?.inputs.every((input) => this.sameObject(input, input)) ?? true;
    const [first, second] = [then.created, now.created];
    if (!first || !second || then.type === 'GPUDevice' || first.method !== second.method) return false;
    return (
      first.refused === second.refused &&
      first.after?.refused === second.after?.refused &&
      this.same([first.target, first.args, then.canvasDescriptor], [second.target, second.args, now.canvasDescriptor])
    );
  }

  private sameBundle(bundle: Tracked): boolean {
    const objects = bundle.log?.commands().flatMap(objectsOf) ?? [];
    return objects.every((object) => this.sameObject(object, object));
  }
}

const madeBy = ({ type, created }: Tracked): unknown => [type, created?.args];

/** Numbers the receivers of commands in the order in which they come up. */
function numbering(): (command: Command) => number {
  const numbers = new Map<Tracked, number>();
  return ({ target }) => numbers.get(target) ?? numbers.set(target, numbers.size).size - 1;
}

/** Whether `commands` call the same methods as those of a known failure, up to the one that failed. */
export function sameMethods({ prefix, index }: KnownFailure, commands: Command[]): boolean {
  const atFinish = index === prefix.length;
  if (atFinish ? commands.length !== index : commands.length <= index) return false;
  return prefix.every(({ method }, at) => method === commands[at]!.method);
}

/**
 * Whether `commands` have the same methods and arguments as a known failure, so that the verdict at `time` must be the
 * same.
 */
export function isRepeatOf(known: KnownFailure, encoder: Tracked, commands: Command[], time: number): boolean {
  const comparison = new Comparison(known.time, time);
  const receiverOf = numbering();
  const { prefix, index } = known;
  return (
    // The failing command first, since that settles most cases.
    (index >= prefix.length || new Comparison(known.time, time).same(prefix[index]!.args, commands[index]?.args)) &&
    sameMethods(known, commands) &&
    comparison.same(known.encoder, madeBy(encoder)) &&
    prefix.every(({ method, receiver, args }, at) => {
      const command = commands[at]!;
      return receiver === receiverOf(command) && (method.spec.effect === 'push' || comparison.same(args, command.args));
    })
  );
}

/** How many guesses are put to the browser at a time. */
export const MOST_GUESSES = 4;

/** How many commands before a failing one are compared too, since they often hold the state that makes it fail. */
const COMMANDS_BEFORE = 2;

/**
 * Where a known failure may be among other commands, likeliest first: at the same distance from the start or from the
 * end, or at a command with the same arguments.
 */
export function* guessesFrom(known: KnownFailure, commands: FlatCommands): Generator<number> {
  const { index, total, prefix } = known;
  const failed = prefix[index];
  if (!failed) return void (yield commands.length);
  const isAlike = (at: number, back = 0): boolean => {
    const then = prefix[index - back];
    if (then?.method !== commands.methodAt(at - back)) return false;
    if (!then) return true;
    if (!commands.hasNumbers(at - back, then.args)) return false;
    return new Comparison(known.time, known.time).same(then.args, commands.argumentsAt(at - back));
  };
  const hasSameLeadUp = (at: number): boolean => {
    for (let back = 0; back <= COMMANDS_BEFORE; back++) if (!isAlike(at, back)) return false;
    return true;
  };
  const places = [index, commands.length - total + index].filter((at) => commands.methodAt(at) === failed.method);
  const given = new Set([-1]);
  const unseen = (indexes: number[]): number[] => indexes.filter((at) => !given.has(at) && given.add(at));
  let candidates: number[] | undefined;
  for (const fits of [hasSameLeadUp, isAlike]) {
    yield* unseen(places.filter((at) => fits(at)));
    candidates ??= commands.indexesLike(failed.method, failed.args);
    yield* unseen([candidates.find((at) => fits(at)) ?? -1]);
  }
  yield* unseen(places);
}

/** A hash of a log up to and including the command at `index`, or of all of it if that is `total`. */
export function digestUpTo(
  log: CommandLog,
  { index, total }: Pick<KnownFailure, 'index' | 'total'>,
  time: number,
): string | null {
  const digest = new LogDigest();
  digest.sumUpStart(log, index < total ? index + 1 : Infinity, time);
  return digest.whole && !digest.early ? `${digest.low} ${digest.high}` : null;
}

export function toKnownFailure(masked: string, finish: Call, log: CommandLog, index: number): KnownFailure {
  const commands = log.commands();
  const place = { encoder: log.encoder, commands, index };
  const receiverOf = numbering();
  const prefix = commands.slice(0, index + 1).map((command) => ({
    method: command.method,
    receiver: receiverOf(command),
    args: mapObjects(command.args, keepTracked) as unknown[],
  }));
  // A known failure is kept for long, and must not keep the objects of a bundle alive.
  for (const command of commands.slice(0, index + 1))
    if (command.method.spec.effect === 'reset') for (const bundle of objectsOf(command)) bundle.log?.seal();
  const { target, time } = finish;
  const total = commands.length;
  const digest = digestUpTo(log, { index, total }, time);
  const summary = { digest, outline: outlineOf(place), leadingUp: leadingUpTo(place) };
  return { masked, index, total, encoder: madeBy(target!), prefix, time, ...summary };
}

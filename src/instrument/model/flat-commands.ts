/** Reads single commands of a log where they lie. Decoding thousands, as a long frame has, costs more than the frame. */
import { Set } from '../platform/builtins';
import { addToLeadUp } from './command';
import { ARITY, decodeArgument, type CommandLog } from './command-log';
import type { Method } from './method';

/** Each method has this many keys for the state that it sets, which is more than a device has bind groups or vertex buffers. */
const INDEXES = 256;

export class FlatCommands {
  readonly length: number;
  /** The slot at which each command starts. */
  private readonly starts: number[] = [];

  constructor(readonly log: CommandLog) {
    const { data, length } = log;
    for (let at = 0; at < length;) {
      const code = data[at] as number;
      if (code >= 0) this.starts.push(at);
      at += code < 0 ? 2 : 1 + (code % ARITY);
    }
    this.length = this.starts.length;
  }

  /** Undefined where there is no command. */
  methodAt(index: number): Method | undefined {
    if (index < 0 || index >= this.length) return undefined;
    return this.log.methods[((this.log.data[this.starts[index]!] as number) / ARITY) | 0];
  }

  argumentsAt(index: number): unknown[] {
    const start = this.starts[index]! + 1;
    const { data } = this.log;
    return data.slice(start, start + ((data[start - 1] as number) % ARITY)).map(decodeArgument);
  }

  /** A quick test that rules out most commands: whether this one has the numbers that `args` has, in the same places. */
  hasNumbers(index: number, args: unknown[]): boolean {
    const start = this.starts[index]! + 1;
    const { data } = this.log;
    if ((data[start - 1] as number) % ARITY !== args.length) return false;
    for (let at = 0; at < args.length; at++) {
      const value = args[at];
      // NaN is left to the caller.
      if (typeof value === 'number' && value === value && value !== data[start + at]) return false;
    }
    return true;
  }

  /** The commands of a method that pass `hasNumbers`. */
  indexesLike(method: Method, args: unknown[]): number[] {
    const { starts } = this;
    const { data } = this.log;
    const code = method.id * ARITY + args.length;
    const found: number[] = [];
    for (let at = 0; at < starts.length; at++)
      if (data[starts[at]!] === code && this.hasNumbers(at, args)) found.push(at);
    return found;
  }

  /** Gives what `leadingUpTo` does. */
  leadingUpTo(index: number): number {
    let hash = 0;
    for (let at = 0; at < index; at++) hash = addToLeadUp(hash, this.methodAt(at)!);
    return hash;
  }

  /**
   * The indexes up to `index` of the commands that can be open or in force there, if all before it are valid. Left out are
   * draws and the like, debug groups that were popped, and state that was set again in the same pass.
   */
  thinnedUpTo(index: number): number[] {
    const kept = [index];
    const setLater = new Set<number>();
    let popped = 0;
    for (let at = index - 1; at >= 0; at--) {
      const { id, spec } = this.methodAt(at)!;
      const { effect, sets } = spec;
      if (sets) {
        const first = spec.indexed ? this.log.data[this.starts[at]! + 1] : 0;
        const key = typeof first === 'number' && first >= 0 && first < INDEXES ? id * INDEXES + first : -at;
        if (setLater.has(key)) continue;
        setLater.add(key);
      } else if (effect === 'pop' || (effect === 'push' && popped > 0)) {
        popped += effect === 'pop' ? 1 : -1;
        continue;
      } else if (effect === 'begin' || effect === 'end') {
        setLater.clear();
      } else if (!effect) {
        continue;
      }
      kept.push(at);
    }
    return kept.reverse();
  }
}

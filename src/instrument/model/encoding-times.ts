/**
 * Tells which writes and submits came before a command was encoded, and which after. Commands are too many to have a time
 * each. So each write and submit notes how far the open encoders have got.
 */
import { WeakMap } from '../platform/builtins';
import type { Call } from './call';
import type { CommandLog } from './command-log';
import type { CommandCall } from './passes';

/** A page may drop encoders without finishing them. */
const MOST_OPEN = 16;
/** Half the least distance between the times of two calls. */
const JUST_BEFORE = 0.0005;

interface Marks {
  /** At `times[i]`, the log had reached `slots[i]`. */
  slots: number[];
  times: number[];
}

export class EncodingTimes {
  private open: CommandLog[] = [];
  private readonly marks = new WeakMap<object, Marks>();

  /** For a new encoder. */
  watch(log: CommandLog): void {
    this.marks.set(log.encoder, { slots: [], times: [] });
    if (this.open.push(log) > MOST_OPEN) this.open.shift();
  }

  /** For a write, a submit or a finish. */
  mark({ time }: Call): void {
    for (const log of this.open) {
      const { slots, times } = this.marks.get(log.encoder)!;
      const slot = log.length - log.stackSlots;
      if (slot <= (slots.at(-1) ?? 0)) continue;
      slots.push(slot);
      times.push(time);
    }
    if (this.open.some(({ closed }) => closed)) this.open = this.open.filter(({ closed }) => !closed);
  }

  /** For when writes are about to go unseen. */
  stopWatching(): void {
    this.open = [];
  }

  /** A time that is in the right order with all writes and submits. NaN if that is not known. */
  timeOf({ place, command }: CommandCall): number {
    const { slots = [], times = [] } = this.marks.get(place.encoder) ?? {};
    let [low, high] = [0, slots.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (slots[middle]! > command.slot) high = middle;
      else low = middle + 1;
    }
    return (times[low] ?? NaN) - JUST_BEFORE;
  }
}

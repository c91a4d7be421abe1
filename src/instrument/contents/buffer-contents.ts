/** What is known to be in a buffer. Most frames are not inspected, so much of this is about knowing what was missed. */
import type { Tracked } from '../model/objects';
import { Math } from '../platform/builtins';
import { memoize } from '../platform/per-object';
import { BUFFER_USAGE } from '../spec/flags';
import type { BufferWrite } from './buffer-write';
import { usageOf } from './fill-marks';

const MOST_SEGMENTS = 4_096;

/** A range of a buffer, and the write that it comes from. That is null where the GPU has written. */
export interface Segment {
  start: number;
  end: number;
  write: BufferWrite | null;
}

/** The times since which no call has gone unrecorded, and no frame uninspected. */
export interface Watched {
  recordedSince: number;
  inspectedSince: number;
}

/** Only these can be written by a shader or a command, which we see only in inspected frames. */
export const mayGpuWrite = (buffer: Tracked): boolean =>
  buffer.filled !== 0 || (usageOf(buffer) & BUFFER_USAGE.STORAGE) !== 0;

export class BufferContents {
  /** Rises with each change. */
  version = 0;
  /** It is known that nothing has written outside `segments`, so the rest is zeros. */
  isComplete = true;
  /** In order, and without overlaps. */
  private segments: Segment[] = [];
  /** Writes that have been copied, and that the rules have not got to yet. */
  private waiting: BufferWrite[] = [];
  private next = 0;
  private writesSeen = 0;
  /** The latest time at which `segments` were known to be right. */
  private knownAt: number;

  constructor(private readonly buffer: Tracked) {
    this.knownAt = buffer.created?.time ?? -Infinity;
  }

  add(write: BufferWrite): void {
    // No inspected frame holds a refused write, so nothing else would ever move past these.
    if (this.waiting.every(({ call }) => call.refused)) {
      for (const { number } of this.waiting) if (number === this.writesSeen + 1) this.writesSeen++;
      [this.waiting, this.next] = [[], 0];
    }
    this.waiting.push(write);
  }

  /** Moves on to `time`, which is in an inspected frame. `onReplaced` hears of each part of a write that a later one covers. */
  advanceTo(time: number, watched: Watched, onReplaced?: (earlier: Segment, later: BufferWrite) => void): void {
    const { waiting } = this;
    for (; this.next < waiting.length && waiting[this.next]!.time <= time; this.next++) {
      const write = waiting[this.next]!;
      this.checkUpTo(write.time, watched);
      if (write.number !== this.writesSeen + 1) this.forget();
      this.writesSeen = write.number;
      if (write.call.refused) continue;
      for (const earlier of this.put(write.start, write.end, write)) onReplaced?.(earlier, write);
    }
    if (this.next > 0 && this.next === waiting.length) [this.waiting, this.next] = [[], 0];
    this.checkUpTo(time, watched);
  }

  /** The parts of `segments` that lie in a range. */
  within(start: number, end: number): Segment[] {
    const found: Segment[] = [];
    for (let at = this.firstEndingAfter(start); (this.segments[at]?.start ?? end) < end; at++) {
      const each = this.segments[at]!;
      found.push({ start: Math.max(start, each.start), end: Math.min(end, each.end), write: each.write });
    }
    return found;
  }

  /** Sets where a range comes from, and gives what was there before. */
  put(start: number, end: number, write: BufferWrite | null): Segment[] {
    if (!(end > start)) return [];
    if (this.segments.length > MOST_SEGMENTS) this.forget();
    const { segments } = this;
    const first = this.firstEndingAfter(start);
    const replaced = this.within(start, end);
    const [head, tail] = replaced.length > 0 ? [segments[first]!, segments[first + replaced.length - 1]!] : [];
    const before = head && head.start < start ? [{ ...head, end: start }] : [];
    const after = tail && tail.end > end ? [{ ...tail, start: end }] : [];
    segments.splice(first, replaced.length, ...before, { start, end, write }, ...after);
    this.version++;
    return replaced;
  }

  /** Whether it is known that nothing has written to a range, even since the time that the rules have got to. */
  isUnwritten(start: number, end: number): boolean {
    const waiting = this.waiting.slice(this.next);
    const hasSeenAll = this.isComplete && this.writesSeen + waiting.length === this.buffer.writes;
    return (
      hasSeenAll &&
      this.within(start, end).length === 0 &&
      !waiting.some((each) => each.start < end && start < each.end)
    );
  }

  /** The unsigned integer at an offset, if the page has put it there. */
  wordAt(offset: number): { value: number; write: BufferWrite } | undefined {
    const write = this.within(offset, offset + 4)[0]?.write;
    const bytes = write?.copy.bytes?.subarray(offset - write.start, offset - write.start + 4);
    return write && bytes?.length === 4
      ? { value: bytes.reduceRight((sum, byte) => sum * 256 + byte), write }
      : undefined;
  }

  /** Forgets the contents if anything may have changed them unseen since `knownAt`. */
  private checkUpTo(time: number, { recordedSince, inspectedSince }: Watched): void {
    if (this.knownAt < inspectedSince) {
      const nextSeen = this.waiting[this.next]?.number ?? this.buffer.writes + 1;
      const hasMissedWrites = nextSeen !== this.writesSeen + 1;
      if (hasMissedWrites || this.knownAt < recordedSince || mayGpuWrite(this.buffer)) this.forget();
    }
    this.knownAt = Math.max(this.knownAt, time);
  }

  private forget(): void {
    if (this.segments.length > 0) this.version++;
    this.segments = [];
    this.isComplete = false;
  }

  private firstEndingAfter(offset: number): number {
    let [low, high] = [0, this.segments.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.segments[middle]!.end > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

export const contentsOf = memoize((buffer: Tracked) => new BufferContents(buffer));

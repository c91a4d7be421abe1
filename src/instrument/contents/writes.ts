/** Counts every write to a buffer, and copies those that rules will look at. */
import type { Call } from '../model/call';
import { Tracked } from '../model/objects';
import type { StackBudget } from '../model/stack-budget';
import { Math, Uint8Array, WeakMap } from '../platform/builtins';
import { byteLengthOf } from '../model/snapshot';
import { BUFFER_USAGE } from '../spec/flags';
import { contentsOf } from './buffer-contents';
import { bytesOfWrite, WriteCopier, type BufferWrite } from './buffer-write';
import { usageOf } from './fill-marks';

/**
 * Much data is written only once, when it has loaded. So a uniform buffer's first write is copied even between inspected
 * frames. A page that makes new buffers all the time soon runs out of these.
 */
const FIRST_WRITES = { most: 500, perFrame: 0.25 };

const isUniform = (buffer: Tracked): boolean => (usageOf(buffer) & BUFFER_USAGE.UNIFORM) !== 0;

interface MappedRange {
  call: Call;
  number: number;
  data: ArrayBuffer;
}

export class Writes {
  private isWanted = false;
  private firstWrites = 0;
  private readonly copier = new WriteCopier();
  /** By the page's buffer, until its unmap(). */
  private readonly ranges = new WeakMap<object, MappedRange[]>();

  constructor(private readonly budget: StackBudget) {}

  /** Call it when rules begin or cease to look at frames. */
  setWanted(isWanted: boolean): void {
    this.isWanted = isWanted;
    this.firstWrites = isWanted ? FIRST_WRITES.most : 0;
  }

  /** Call it after each frame, while rules look at frames. */
  endFrame(): void {
    this.firstWrites = Math.min(FIRST_WRITES.most, this.firstWrites + FIRST_WRITES.perFrame);
    this.copier.startFrame();
  }

  /** Whether the next write to a buffer is its first, and worth a stack beyond the budget. */
  wantsFirst(buffer: Tracked): boolean {
    return buffer.writes === 0 && this.firstWrites >= 1 && isUniform(buffer);
  }

  /** Like `wantsFirst`, for the write that is then made. */
  takeFirst(buffer: Tracked): boolean {
    return this.wantsFirst(buffer) && this.firstWrites-- > 0;
  }

  /** After a writeBuffer, with the page's own arguments. */
  noteWrite(call: Call, args: unknown[]): void {
    const [buffer, start] = call.args;
    if (!(buffer instanceof Tracked)) return;
    const isWanted = this.budget.inspecting || this.isFirst(buffer, call);
    const number = ++buffer.writes;
    if (!isWanted) return;
    const bytes = typeof start === 'number' && bytesOfWrite(args);
    const facts = { buffer, call, number, time: call.time };
    if (bytes) this.add(this.copier.copy({ ...facts, start: Math.trunc(start) }, args[2], bytes));
    // Where it went is not known, so the whole buffer may have changed.
    else this.add({ ...facts, start: 0, end: buffer.size, source: '', copy: { bytes: null } });
  }

  /** After a getMappedRange. Its contents are copied at the unmap(). */
  noteRange(call: Call, pagesBuffer: object, data: ArrayBuffer): void {
    const buffer = call.target;
    if (!buffer || usageOf(buffer) & BUFFER_USAGE.MAP_READ) return;
    const isWanted = this.budget.inspecting || this.isFirst(buffer, call) || this.ranges.has(pagesBuffer);
    const number = ++buffer.writes;
    if (isWanted) this.ranges.set(pagesBuffer, [...(this.ranges.get(pagesBuffer) ?? []), { call, number, data }]);
  }

  /** Just before the browser's unmap(), which takes the ranges away. */
  noteUnmap({ target: buffer, time }: Call, pagesBuffer: object): void {
    const ranges = this.ranges.get(pagesBuffer);
    if (!ranges || !buffer) return;
    this.ranges.delete(pagesBuffer);
    for (const { call, number, data } of ranges) {
      const [start = 0] = call.args;
      if (typeof start !== 'number' || byteLengthOf(data) === 0) continue;
      this.add(this.copier.copy({ buffer, call, number, time, start: Math.trunc(start) }, data, new Uint8Array(data)));
    }
  }

  /** Without its line, advice on a first write would be of little use. */
  private isFirst(buffer: Tracked, { trace }: Call): boolean {
    return this.isWanted && trace !== null && buffer.writes === 0 && isUniform(buffer);
  }

  private add(write: BufferWrite): void {
    if (write.buffer.device?.gone) return;
    // A later write replaces this one soon, but a first one often stays for good.
    if (write.number === 1) write.call.trace?.keep();
    contentsOf(write.buffer).add(write);
  }
}

/** Copies of what the page writes into its buffers. All of it is bounded, and none of it leaves the page by itself. */
import type { Call } from '../model/call';
import type { Tracked } from '../model/objects';
import { byteLengthOf, isData } from '../model/snapshot';
import { ArrayBuffer, Math, String, Uint8Array } from '../platform/builtins';
import { interfaceOf } from '../platform/realm';
import { BUFFER_USAGE } from '../spec/flags';
import { usageOf } from './fill-marks';

/** Bytes that are copied: from the start of one write, in one frame, and in all. Past the last, the oldest copies go. */
const COPIED = { forShaders: 65_536, ofMeshes: 1_024, inFrame: 4 * 1_048_576, inAll: 8 * 1_048_576 };
/** What keeping a copy costs beside its bytes. */
const OVERHEAD = 128;
const BYTES_COMPARED = 4_096;
const { UNIFORM, STORAGE, INDIRECT, MAP_WRITE } = BUFFER_USAGE;

/** A writeBuffer, or a mapped range as it was at the unmap(). */
export interface BufferWrite {
  buffer: Tracked;
  /** The writeBuffer or the getMappedRange. */
  call: Call;
  /** Which of its buffer's writes it is, from 1. */
  number: number;
  /** When it took effect. */
  time: number;
  /** Where its data begins. If a copy command has carried only a later part of it here, that may be below 0. */
  start: number;
  end: number;
  /** The class of the page's data, such as `Float32Array`. For a mapping it is `ArrayBuffer`. */
  source: string;
  /** Its first bytes, or null once they have been let go. */
  copy: { bytes: Uint8Array | null };
  /** A shader has been bound to it. */
  wasRead?: true;
}

/**
 * A staging buffer that is mapped again still has its old contents, and the page sets only what it needs. So an odd value in
 * it may be a leftover.
 */
export const mayHaveLeftovers = ({ call, number }: BufferWrite): boolean =>
  number > 1 && call.method.spec.effect === 'range';

/** A range of an earlier write that a later one has covered. */
export interface Rewrite {
  start: number;
  end: number;
  earlier: BufferWrite;
  later: BufferWrite;
}

const byteOf = ({ copy, start }: BufferWrite, offset: number): number | undefined => copy.bytes?.[offset - start];

/** Whether a rewrite is known to change a byte from `from` up to `to`. */
export function rewriteChanges({ start, end, earlier, later }: Rewrite, from: number, to: number): boolean {
  const first = Math.max(start, from);
  for (let at = first; at < Math.min(end, to, first + BYTES_COMPARED); at++) {
    const [before, after] = [byteOf(earlier, at), byteOf(later, at)];
    if (before === undefined || after === undefined) return false;
    if (before !== after) return true;
  }
  return false;
}

/** The bytes that a writeBuffer takes from its data. Null if telling that would run the page's code. */
export function bytesOfWrite([, , data, start = 0, size]: unknown[]): Uint8Array | null {
  if (!isData(data) || typeof start !== 'number' || (size !== undefined && typeof size !== 'number')) return null;
  const unit = (data as Uint8Array).BYTES_PER_ELEMENT ?? 1;
  const first = Math.trunc(start) * unit;
  const length = size === undefined ? byteLengthOf(data) - first : Math.trunc(size) * unit;
  if (!(length > 0 && first + length <= byteLengthOf(data))) return null;
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset + first, length)
    : new Uint8Array(data, first, length);
}

export class WriteCopier {
  private leftInFrame = COPIED.inFrame;
  /** Oldest first. They refer to no buffer, so they keep none alive. */
  private kept: BufferWrite['copy'][] = [];
  private keptBytes = 0;

  startFrame(): void {
    this.leftInFrame = COPIED.inFrame;
  }

  /** `data` is the page's object, of which `bytes` are written at `start`. */
  copy(
    facts: Pick<BufferWrite, 'buffer' | 'call' | 'number' | 'time' | 'start'>,
    data: unknown,
    bytes: Uint8Array,
  ): BufferWrite {
    const isForShaders = usageOf(facts.buffer) & (UNIFORM | STORAGE | INDIRECT | MAP_WRITE);
    const length = Math.min(bytes.length, isForShaders ? COPIED.forShaders : COPIED.ofMeshes);
    const copy = { bytes: length <= this.leftInFrame ? bytes.slice(0, length) : null };
    if (copy.bytes) this.keep(copy, length + OVERHEAD);
    return { ...facts, end: facts.start + bytes.length, source: String(interfaceOf(data)), copy };
  }

  private keep(copy: BufferWrite['copy'], cost: number): void {
    this.leftInFrame -= cost;
    this.kept.push(copy);
    if ((this.keptBytes += cost) <= COPIED.inAll) return;
    let dropped = 0;
    while (this.keptBytes > COPIED.inAll / 2) {
      const oldest = this.kept[dropped++]!;
      this.keptBytes -= oldest.bytes!.length + OVERHEAD;
      oldest.bytes = null;
    }
    this.kept = this.kept.slice(dropped);
  }
}

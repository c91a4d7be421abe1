import type { Clock } from '../platform/clock';
import { perObject } from '../platform/per-object';
import { RateLimiter } from '../platform/rate-limiter';
import type { Call } from './call';
import type { Frames } from './frames';
import { addCounts, emptyOutline, Outliner, type Outline, type Room } from './outline';

/**
 * A log is released at its submit, so a frame can be read only as it happens. While nobody is looking, this many slots of
 * logs are read all the same, for the page that stops drawing before the panel is picked. That covers every frame of a
 * small page, and the first few of a heavy one and then a few each second.
 */
const UNASKED_SLOTS = { atFirst: 300_000, perSecond: 30_000 };
/** What a submit costs to read beside its commands, in slots. */
const SLOTS_PER_SUBMIT = 50;
/** After each request, every frame is read for this long. */
const WANTED_MILLISECONDS = 3_000;
const ROOM: Room = { outsidePasses: 5_000, insidePasses: 2_000 };

/** One frame that was read. The children of its outline are its command buffers. */
export interface ReadFrame {
  number: number;
  outline: Outline;
  submits: number;
  refusedSubmits: number;
}

/** Keeps the outline of the latest frame, and counts the frames since recording started. */
export class LastFrame {
  count = 0;
  /** Epoch milliseconds at which the latest frame ended. */
  endedAt: number | null = null;
  /** A frame without a pass, such as a readback, does not replace one that has passes. */
  latest: ReadFrame | null = null;
  /** A frame after `latest` was not read. */
  isOutdated = false;

  /** Of the frame under way: undefined before its first submit, and null if it is not being read. */
  private reading: ReadFrame | null | undefined;
  private room = { ...ROOM };
  private slotsRead = 0;
  private wantedUntil = 0;
  private readonly limiter: RateLimiter;
  private readonly outliner = new Outliner();
  /** What a submit has added to its frame. The frame does not refer to the call, which would keep its device alive. */
  private readonly partOf = perObject<Call, { frame: ReadFrame | null; buffers: Outline[] }>(() => ({
    frame: null,
    buffers: [],
  }));

  constructor(
    private readonly frames: Frames,
    private readonly clock: Clock,
  ) {
    this.limiter = new RateLimiter(UNASKED_SLOTS.atFirst, UNASKED_SLOTS.perSecond, clock.now);
    frames.onEnd(() => this.endFrame());
  }

  /** Has every frame read for a while. */
  want(): void {
    this.wantedUntil = this.clock.now() + WANTED_MILLISECONDS;
  }

  /** For a submit that has just returned, before its logs are released. */
  noteSubmit(call: Call): void {
    if (this.reading === undefined) this.reading = this.beginFrame();
    const { reading, room } = this;
    if (!reading) return;
    const part = this.partOf(call);
    part.frame = reading;
    reading.submits++;
    this.slotsRead += SLOTS_PER_SUBMIT;
    for (const buffer of call.operands) {
      const hasRoom = room.outsidePasses-- > 0;
      const outline = this.outliner.ofCommandBuffer(buffer, room);
      this.slotsRead += buffer.log?.length ?? 0;
      addCounts(reading.outline, outline);
      part.buffers.push(outline);
      if (hasRoom) reading.outline.children.push(outline);
      else reading.outline.cut = true;
    }
  }

  noteRefused(submit: Call): void {
    const { frame, buffers } = this.partOf(submit);
    if (frame) frame.refusedSubmits++;
    for (const outline of buffers) outline.refused = true;
  }

  /** For when frames go unrecorded, so that the one kept may not be the last. */
  forget(): void {
    this.latest = this.endedAt = null;
    this.isOutdated = false;
  }

  private beginFrame(): ReadFrame | null {
    // A frame's size is known only afterwards, so each pays for the one that was read before it.
    if (this.clock.now() >= this.wantedUntil && !this.limiter.takeOrBorrow(this.slotsRead)) return null;
    this.slotsRead = 0;
    this.room = { ...ROOM };
    return { number: this.frames.current, outline: emptyOutline('commands', ''), submits: 0, refusedSubmits: 0 };
  }

  private endFrame(): void {
    const { reading, latest } = this;
    this.reading = undefined;
    this.count++;
    this.endedAt = this.clock.now();
    if (!reading) {
      this.isOutdated = true;
    } else if (reading.outline.passes > 0 || reading.outline.incomplete || !latest?.outline.passes) {
      this.latest = reading;
      this.isOutdated = false;
    }
  }
}

import type { Method, Methods } from './method';

/** A method is busy in a frame in which it has more calls than this. At 60 frames a second, that is about 1,000 a second. */
const BUSY_CALLS = 16;
/**
 * So many busy frames make churn. A page that loads its scene bit by bit looks the same at first, so creating resources
 * gets `ifKept` unless they are being destroyed too.
 */
const BUSY_FRAMES = { usually: 3, ifKept: 24 };

/** Finds the `cold` methods that this page does call many times in every frame, such as for buffers that it uses once. */
export class Churn {
  /** By method id. */
  private readonly busyFrames: number[] = [];
  private destroys = false;

  constructor(private readonly methods: Methods) {}

  has({ id, spec }: Method): boolean {
    return (this.busyFrames[id] ?? 0) >= (this.destroys || spec.effect ? BUSY_FRAMES.usually : BUSY_FRAMES.ifKept);
  }

  /** Call it at the end of each frame. */
  noteFrame(): void {
    const { busyFrames } = this;
    this.destroys = false;
    for (const { id, spec, callsInLastFrame } of this.methods.cold) {
      if (callsInLastFrame > BUSY_CALLS) busyFrames[id] = (busyFrames[id] ?? 0) + 1;
      if (spec.effect === 'destroy' && busyFrames[id]! >= BUSY_FRAMES.usually) this.destroys = true;
    }
  }

  /** A second in which a method was calm ends its churn. */
  noteAverage({ id }: Method, callsPerFrame: number): void {
    if (callsPerFrame <= BUSY_CALLS / 2) this.busyFrames[id] = 0;
  }
}

import { Math, now } from '../platform/builtins';

/** Allows a burst of something costly, and after that a steady trickle. */
export class Ration {
  private left: number;
  private refilled = 0;

  constructor(
    private readonly burst: number,
    private readonly perSecond: number,
  ) {
    this.left = burst;
  }

  /** The last taker may overdraw, so that nothing is too costly to ever be allowed. */
  take(cost = 1): boolean {
    const time = now();
    this.left = Math.min(this.burst, this.left + ((time - this.refilled) / 1000) * this.perSecond);
    this.refilled = time;
    if (this.left < 1) return false;
    this.left -= cost;
    return true;
  }
}

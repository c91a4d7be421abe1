import { host } from '../host';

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

  take(): boolean {
    const now = host().now();
    this.left = Math.min(this.burst, this.left + ((now - this.refilled) / 1000) * this.perSecond);
    this.refilled = now;
    if (this.left < 1) return false;
    this.left--;
    return true;
  }
}

/** A token bucket: it allows a burst of something costly, and after that a steady rate. */
export class RateLimiter {
  #tokens: number;
  #refilledAt: number;

  /** `now` gives milliseconds. It is a parameter because the page, the relay and a test each have their own clock. */
  constructor(
    private readonly burst: number,
    private readonly perSecond: number,
    private readonly now: () => number,
  ) {
    this.#tokens = burst;
    this.#refilledAt = now();
  }

  /** Takes `cost` tokens if that many are left. */
  take(cost = 1): boolean {
    return this.#takeIfLeft(cost, cost);
  }

  /** Takes `cost` tokens if any is left, and goes into debt for the rest. So no cost is too high to ever be allowed. */
  takeOrBorrow(cost: number): boolean {
    return this.#takeIfLeft(1, cost);
  }

  /** Takes `cost` tokens however few are left, for a cost that has come about already. Below 0 it gives them back. */
  borrow(cost: number): void {
    this.#takeIfLeft(-Infinity, cost);
  }

  #takeIfLeft(needed: number, cost: number): boolean {
    const time = this.now();
    const refilled = this.#tokens + ((time - this.#refilledAt) / 1_000) * this.perSecond;
    this.#tokens = refilled < this.burst ? refilled : this.burst;
    this.#refilledAt = time;
    if (this.#tokens < needed) return false;
    this.#tokens -= cost;
    return true;
  }
}

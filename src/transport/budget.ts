/** Room for the whole record of a document at its limits, then a steady rate. In UTF-16 units. */
export const BURST = 128 * 1_048_576;
export const PER_SECOND = 8 * 1_048_576;

/** What a message costs at least, so that a flood of small ones is held to 256 a second. */
export const MIN_COST = 32 * 1_024;

/** A token bucket for what one document may send. */
export class Budget {
  #left = BURST;
  #at: number;

  constructor(private readonly now: () => number = () => performance.now()) {
    this.#at = now();
  }

  spend(length: number): boolean {
    const now = this.now();
    this.#left = Math.min(BURST, this.#left + ((now - this.#at) / 1_000) * PER_SECOND);
    this.#at = now;
    const cost = Math.max(length, MIN_COST);
    if (cost > this.#left) return false;
    this.#left -= cost;
    return true;
  }
}

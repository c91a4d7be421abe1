import { RateLimiter } from '../src/instrument/platform/rate-limiter';

/** In UTF-16 units. The burst has room for the whole record of a document that has reached its limits. */
export const BURST = 128 * 1_048_576;
export const PER_SECOND = 8 * 1_048_576;

/** The least that a message costs, so that a flood of small ones is held to 256 a second. */
export const MIN_COST = 32 * 1_024;

/** Limits how much the relay passes on from one document, so that a page cannot flood the extension. */
export class Budget {
  readonly #limiter: RateLimiter;

  constructor(now: () => number = () => performance.now()) {
    this.#limiter = new RateLimiter(BURST, PER_SECOND, now);
  }

  /** Pays for a message of this length. False if the message must be dropped. */
  spend(length: number): boolean {
    return this.#limiter.take(Math.max(length, MIN_COST));
  }
}

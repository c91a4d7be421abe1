import { nextNumber } from './numbering';

/**
 * What calls have in common when the browser's verdict on them must be the same; see `patterns/`. An object has the
 * pattern of the call that made it, so objects with one pattern can stand in for each other.
 */
export class Pattern {
  readonly id = nextNumber('pattern');
  /**
   * For each amount of the call, such as a buffer's size: the least and the most that the browser has accepted. Null
   * until it has accepted a call whose objects were all usable.
   */
  accepted: number[] | null = null;
  /** For the pattern of buffers: the browser has accepted a write to one of them. */
  writable = false;

  /** `check` is the half of its hash that it is not filed under. */
  constructor(readonly check = 0) {}
}

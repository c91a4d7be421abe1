/** Decides which frames are inspected. An inspected call costs a few microseconds, and one with a stack about ten. */
import { Math } from '../../platform/builtins';
import { RateLimiter } from '../../platform/rate-limiter';

/** Every frame of a small page is inspected, and of a heavy page the first few and then one now and then. */
const CALLS = { atFirst: 20_000, perSecond: 1_000 };
/**
 * Inspecting a frame with more calls than this may make it late. While such frames keep their size, the wait between two
 * inspections doubles, up to `longest` times what `CALLS` allows.
 */
const HEAVY = { calls: 1_000, freeRepeats: 3, longest: 16 };
/** Frames that are inspected out of turn and with stacks, because a rule has found something that had no line. */
const SECOND_LOOKS = { frames: 2, atFirst: 6, perSecond: 0.1, mostStacks: 40_000 };

export class Sampler {
  private readonly calls: RateLimiter;
  private readonly secondLooks: RateLimiter;
  private framesWithStacks = 0;
  private lastSize = 0;
  /** What `take` has charged for the frame under way. Null if that is free, as a page's first frame is. */
  private estimate: number | null = null;
  private repeats = 0;
  private notBefore = 0;

  constructor(private readonly now: () => number) {
    this.calls = new RateLimiter(CALLS.atFirst, CALLS.perSecond, now);
    this.secondLooks = new RateLimiter(SECOND_LOOKS.atFirst, SECOND_LOOKS.perSecond, now);
  }

  /** For a frame of about this many calls: how many extra stacks it gets, or null if it is not to be inspected. */
  take(size: number): number | null {
    if (this.framesWithStacks > 0) {
      this.framesWithStacks--;
      return Math.min(2 * size + 100, SECOND_LOOKS.mostStacks);
    }
    if (Math.abs(size - this.lastSize) > this.lastSize / 4) this.noteChange();
    const now = this.now();
    if (now < this.notBefore || !this.calls.takeOrBorrow(size)) return null;
    this.lastSize = size;
    this.estimate = size || null;
    const doublings = size > HEAVY.calls ? ++this.repeats - HEAVY.freeRepeats : -1;
    if (doublings >= 0)
      this.notBefore = now + (1_000 * size * Math.min(HEAVY.longest, 2 ** doublings)) / CALLS.perSecond;
    return 0;
  }

  /** An inspected frame has turned out to have this many calls. */
  settle(size: number): void {
    const { estimate } = this;
    this.estimate = null;
    if (estimate === null) return;
    this.calls.borrow(size - estimate);
    if (size < estimate / 2) this.noteChange();
  }

  /** For work that the frame's calls did not show, such as the draws in its bundles. */
  charge(calls: number): void {
    if (calls > 0) this.calls.borrow(calls);
  }

  /** The page is doing something new, so the next inspection comes as soon as the limit allows. */
  noteChange(): void {
    this.repeats = this.notBefore = 0;
  }

  lookAgainWithStacks(): void {
    if (this.framesWithStacks === 0 && this.secondLooks.take()) this.framesWithStacks = SECOND_LOOKS.frames;
  }
}

import { Math } from '../../platform/builtins';
import type { Clock } from '../../platform/clock';
import { fenced } from '../../platform/faults';

/** Long enough for a page to upload what it has begun to draw with. */
const GRACE_MILLISECONDS = 2_000;
const MOST_WAITING = 5_000;
const MOST_WATCHED = 100;

/** Holds work back for a while, so that the page can still prove a suspicion wrong. */
export class Grace {
  private waiting: { due: number; step: string; work: () => void }[] = [];

  private watched: (() => boolean)[] = [];

  constructor(private readonly clock: Clock) {}

  add(step: string, work: () => void): void {
    if (this.waiting.length >= MOST_WAITING) return;
    if (this.waiting.push({ due: this.clock.now() + GRACE_MILLISECONDS, step, work }) === 1) this.schedule();
  }

  /** For advice that has been given. `check` runs at each `recheck`, until it gives true. */
  keepWatching(check: () => boolean): void {
    if (this.watched.length < MOST_WATCHED) this.watched.push(check);
  }

  recheck(): void {
    if (this.watched.length > 0)
      this.watched = this.watched.filter((check) => fenced('giving advice', check) === false);
  }

  /** Runs all of it now, since a report is wanted. */
  end(): void {
    while (this.waiting.length > 0) this.runUpTo(Infinity);
    this.recheck();
  }

  private schedule(): void {
    const [first] = this.waiting;
    if (!first) return;
    // A little later than needed, so that one timer serves many.
    const delay = Math.ceil(Math.max(0, first.due - this.clock.now()) + GRACE_MILLISECONDS / 10);
    this.clock.afterDelay('giving advice', delay, () => {
      // `end` has come in between, and later work has a timer of its own.
      if (this.waiting[0] !== first) return;
      this.runUpTo(this.clock.now());
      this.schedule();
    });
  }

  private runUpTo(time: number): void {
    const { waiting } = this;
    this.waiting = waiting.filter(({ due }) => due > time);
    for (const { due, step, work } of waiting) if (due <= time) fenced(step, work);
  }
}

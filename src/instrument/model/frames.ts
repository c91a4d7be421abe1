import type { Clock } from '../platform/clock';

/**
 * Counts frames. A frame is a task in which the page submits work, however many submits and awaits that task holds.
 * Tasks that submit nothing belong to the frame that follows them. This needs no wrapper on requestAnimationFrame, so it
 * also works in workers and for compute programs.
 */
export class Frames {
  /** The number of the frame under way, from 1. */
  current = 1;
  private hasSubmitted = false;
  private readonly listeners: ((ended: number) => void)[] = [];

  constructor(private readonly clock: Clock) {}

  /** Listeners run in the order in which they were added. */
  onEnd(listener: (ended: number) => void): void {
    this.listeners.push(listener);
  }

  noteSubmit(): void {
    if (this.hasSubmitted) return;
    this.hasSubmitted = true;
    this.clock.atEndOfTask('ending a frame', this.end);
  }

  private readonly end = (): void => {
    this.hasSubmitted = false;
    const ended = this.current++;
    for (const listener of this.listeners) listener(ended);
  };
}

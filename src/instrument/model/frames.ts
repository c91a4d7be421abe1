import type { Clock } from '../platform/clock';

/**
 * Counts frames. A frame is a task in which the page submits work, however many submits and awaits that task holds.
 * Tasks that submit nothing belong to the frame that follows them. This needs no wrapper on requestAnimationFrame, so
 * it also works in workers and for compute programs.
 *
 * A frame has one or more steps: a step ends at the first await after a submit. A loop that awaits between its rounds
 * may fit any number of them into a task, so a call is recognised again by its position in its step, not in its frame.
 */
export class Frames {
  /** The number of the frame under way, from 1. */
  current = 1;
  private submittedInStep = false;
  private submittedInFrame = false;
  private readonly stepListeners: (() => void)[] = [];
  private readonly frameListeners: ((ended: number) => void)[] = [];

  constructor(private readonly clock: Clock) {}

  onStepEnd(listener: () => void): void {
    this.stepListeners.push(listener);
  }

  /** Listeners run in the order in which they were added. */
  onEnd(listener: (ended: number) => void): void {
    this.frameListeners.push(listener);
  }

  noteSubmit(): void {
    if (!this.submittedInStep) this.clock.afterReturn('ending a frame', this.endStep);
    if (!this.submittedInFrame) this.clock.atEndOfTask('ending a frame', this.endFrame);
    this.submittedInStep = this.submittedInFrame = true;
  }

  private readonly endStep = (): void => {
    this.submittedInStep = false;
    for (const listener of this.stepListeners) listener();
  };

  private readonly endFrame = (): void => {
    this.submittedInFrame = false;
    const ended = this.current++;
    for (const listener of this.frameListeners) listener(ended);
  };
}

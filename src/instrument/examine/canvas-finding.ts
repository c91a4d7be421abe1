import type { Problem } from '../../report/types';
import type { FindingRows } from './finding-rows';
import type { CanvasFlow, CanvasMiss } from './verdict/canvas-flow';

/** The rule `nothing-on-canvas` for one examination. It holds only if none of the frames reaches a canvas. */
export class CanvasFinding {
  private isReached = false;
  /** Of the latest frame, until it is recorded. */
  private miss: CanvasMiss | null = null;
  private problem: Problem | null = null;

  constructor(private readonly rows: FindingRows) {}

  /** A frame has missed the canvas, and a later one may still reach it. */
  get isOpen(): boolean {
    return this.miss !== null;
  }

  addFrame(flow: CanvasFlow): void {
    if (this.isReached) return;
    this.isReached = flow.reachesCanvas;
    this.miss = this.isReached || this.problem ? null : (flow.miss() ?? this.miss);
    if (!this.isReached || !this.problem) return;
    // A page that is loading may draw only to textures for a long time. A problem cannot be taken back, only toned down.
    const message = 'Nothing drawn in the first frames reached the canvas, but later frames draw to it.';
    this.rows.word(
      this.problem,
      { message, fix: 'Nothing needs to change if those frames prepare textures.', links: [] },
      'info',
    );
  }

  /** Stops waiting for a frame that reaches the canvas. Call it once the frames so far have their verdicts. */
  conclude(): void {
    const { miss } = this;
    this.miss = null;
    if (!miss || miss.pass.submit.refused) return;
    this.problem = this.rows.count('nothing-on-canvas', undefined, miss.pass.place, miss.pass.submit);
    const message = `Nothing drawn in this frame reaches the canvas: ${miss.cause}.`;
    if (this.problem) this.rows.word(this.problem, { ...miss, message });
  }
}

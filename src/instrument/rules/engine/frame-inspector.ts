import type { Call } from '../../model/call';
import type { TrackedDevice } from '../../model/device';
import type { Model } from '../../model/model';
import { Timeline } from '../../model/timeline';
import { fencedAsync } from '../../platform/faults';
import { RateLimiter } from '../../platform/rate-limiter';
import type { RuleRunner } from './runner';

/**
 * How many calls may be inspected. Every frame of a small page is, and of a heavy page the first few and then one now
 * and then.
 */
const INSPECTED_CALLS = { atFirst: 20_000, perSecond: 1_000 };
/**
 * A frame with more operations on the queue than this is not inspected. A page that never submits would otherwise fill
 * the memory.
 */
const MOST_OPERATIONS = 50_000;

/** Picks the frames that rules look at. In such a frame every call takes a stack, and the queue's timeline is kept. */
export class FrameInspector {
  /** Null while the present frame is not being inspected. */
  private timeline: Timeline | null = null;
  private isWanted = false;
  private readonly limiter: RateLimiter;

  constructor(
    private readonly model: Model,
    private readonly rules: RuleRunner,
  ) {
    this.limiter = new RateLimiter(INSPECTED_CALLS.atFirst, INSPECTED_CALLS.perSecond, model.clock.now);
    model.frames.onEnd((number) => this.endFrame(number));
  }

  /**
   * Call it when the settings have changed. If a rule has just begun to want frames, it gets the rest of the present
   * one.
   */
  reconsider(): void {
    const wasWanted = this.isWanted;
    this.isWanted = this.rules.wantsFrames();
    if (!this.isWanted) this.stop();
    else if (!wasWanted) this.startIfAllowed();
  }

  /** For each call that has returned without throwing, except encoder commands. */
  note(call: Call, device: TrackedDevice | null): void {
    if (!this.timeline || !device) return;
    this.timeline.add(call, device);
    if (this.timeline.length > MOST_OPERATIONS) this.stop();
  }

  private endFrame(number: number): void {
    if (!this.isWanted) return;
    const { timeline } = this;
    if (timeline) {
      const tellRules = async (): Promise<void> => this.rules.emitFrame(await timeline.toFrame(number));
      this.model.pending.expect(fencedAsync('inspecting a frame', tellRules));
    }
    this.stop();
    this.startIfAllowed();
  }

  /** The next frame is taken to be about as large as the last. */
  private startIfAllowed(): void {
    const calls = this.model.methods.all.reduce((sum, method) => sum + method.callsInLastFrame, 0);
    if (!this.limiter.takeOrBorrow(calls)) return;
    this.timeline = new Timeline();
    this.model.budget.beginInspection(2 * calls);
  }

  private stop(): void {
    this.timeline = null;
    this.model.budget.endInspection();
  }
}

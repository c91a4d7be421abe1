import { markDestination, markView } from '../../contents/fill-marks';
import { Writes } from '../../contents/writes';
import type { Call } from '../../model/call';
import type { TrackedDevice } from '../../model/device';
import type { Method } from '../../model/method';
import type { Model } from '../../model/model';
import type { Tracked } from '../../model/objects';
import { kindOf, Timeline } from '../../model/timeline';
import { roughStamp } from '../../platform/clock';
import { fencedAsync } from '../../platform/faults';
import { FramePlayer } from './frame-player';
import type { Inspection } from './inspection';
import type { RuleRunner } from './runner';

/** An inspection ends after this many operations on the queue, and no more objects than this are noted in one frame. */
const MOST_IN_FRAME = 10_000;
/** A page that has ended no frame for this long is at rest. Rules then get what it has done since, and let go of the past. */
const REST_MILLISECONDS = 1_000;
/** The objects whose making is noted in every frame. */
const COSTLY = /^GPU(Buffer|Texture|ShaderModule|RenderPipeline|ComputePipeline)$/;

type Note = (call: Call, device: TrackedDevice, args: unknown[], self: unknown, value: unknown) => void;

/** Collects the frames that rules look at, and the little that they need of every frame. */
export class FrameInspector {
  readonly writes: Writes;
  /** Null while the present frame is not being inspected. */
  private timeline: Timeline | null = null;
  /** When the present run of inspected frames began. */
  private since = 0;
  private made: Tracked[] = [];
  private destroyed: Tracked[] = [];
  private isWanted = false;
  private isRecording = false;
  private isTimerSet = false;
  /** Frames are played in order, although each waits for its verdicts and its shaders. */
  private playing: Promise<unknown> | undefined;
  private readonly player: FramePlayer;
  /** By method id: what to note of a call. */
  private readonly notes: (Note | null)[] = [];

  constructor(
    private readonly model: Model,
    private readonly rules: RuleRunner,
    private readonly inspection: Inspection,
  ) {
    this.writes = new Writes(model.budget);
    this.player = new FramePlayer(inspection, rules);
    model.frames.onEnd((number) => this.endFrame(number));
  }

  /** Call it when the settings have changed. If a rule has just begun to want frames, it gets the rest of the present one. */
  reconsider(): void {
    const isRecording = this.model.settings().mode === 'recording';
    if (isRecording && !this.isRecording) this.inspection.recordedSince = roughStamp();
    this.isRecording = isRecording;
    this.rules.reconsider();
    if (this.isWanted === this.rules.wantsFrames) return;
    this.isWanted = this.rules.wantsFrames;
    this.writes.setWanted(this.isWanted);
    [this.made, this.destroyed] = [[], []];
    if (this.isWanted) this.startIfAllowed();
    else this.stop();
  }

  /** For each call that has returned without throwing, except encoder commands. `args` and `self` are the page's own. */
  note(call: Call, device: TrackedDevice | null, args: unknown[], self: unknown, value: unknown): void {
    const { method } = call;
    let note = this.notes[method.id];
    if (note === undefined) note = this.notes[method.id] = this.noteFor(method);
    if (note && device) note(call, device, args, self, value);
  }

  /** For a new buffer, texture, shader module or pipeline. */
  noteMade(object: Tracked | null): void {
    if (!object || !this.isWanted || this.made.length >= MOST_IN_FRAME) return;
    if (this.made.push(object) === 1) this.watchForRest();
  }

  /** Gives the rules all that has been collected, without waiting for the frame to end. */
  flush(number = this.model.frames.current): void {
    const { timeline, since, made, destroyed, rules, inspection } = this;
    if (made.length + destroyed.length > 0) {
      [this.made, this.destroyed] = [[], []];
      rules.emit('onTurnover', { frame: number, made: made.filter((object) => !object.destroyed), destroyed });
    }
    if (!timeline?.length) return;
    this.timeline = new Timeline();
    const [calls, settled] = [this.callsInLastFrame(), timeline.verdictsSettled()];
    this.inOrder(async () => {
      await settled;
      const frame = timeline.toFrame(number);
      if (frame.commands > 2 * calls) inspection.sampler.charge(frame.commands - calls);
      await this.player.play(frame, since);
    });
  }

  private noteFor(method: Method): Note | null {
    const { key, owner, spec } = method;
    const kind = kindOf(method);
    const { writes, inspection } = this;
    if (owner === 'GPUDevice' && COSTLY.test(spec.creates ?? '')) return ({ result }) => this.noteMade(result);
    if (key === 'createView') return markView;
    if (spec.effect === 'range')
      return (call, _, __, self, data) => writes.noteRange(call, self as object, data as ArrayBuffer);
    if (key === 'createCommandEncoder')
      return ({ result }) => void (this.timeline && result?.log && inspection.times.watch(result.log));
    if (!kind) return null;
    const destination = key === 'writeTexture' ? 0 : key === 'copyExternalImageToTexture' ? 1 : -1;
    return (call, device, args) => {
      if (key === 'writeBuffer') writes.noteWrite(call, args);
      else if (destination >= 0) markDestination(call.args[destination]);
      else if (kind === 'destroy') this.noteDestroyed(call);
      if (!this.timeline) return;
      inspection.times.mark(call);
      this.timeline.add(kind, call, device);
      if (this.timeline.length === 1) this.watchForRest();
      if (this.timeline.length < MOST_IN_FRAME) return;
      this.flush();
      this.stop();
    };
  }

  private noteDestroyed(call: Call): void {
    const { target, frame } = call;
    // What is destroyed within its frame is never shown to the rules.
    if (!this.isWanted || target?.destroyed !== call || (target.created?.frame === frame && this.made.length > 0))
      return;
    if (this.destroyed.push(target) === 1) this.watchForRest();
  }

  private endFrame(number: number): void {
    if (!this.isWanted) return;
    if (this.made.some(({ type }) => type.endsWith('Pipeline'))) this.inspection.sampler.noteChange();
    this.inspection.sampler.settle(this.callsInLastFrame());
    this.flush(number);
    this.writes.endFrame();
    if (!this.startIfAllowed()) this.stop();
  }

  /** The next frame is taken to be about as large as the last. */
  private startIfAllowed(): boolean {
    const stacks = this.inspection.sampler.take(this.callsInLastFrame());
    if (stacks === null) return false;
    if (!this.timeline) this.since = roughStamp();
    this.timeline ??= new Timeline();
    this.model.budget.beginInspection(stacks);
    return true;
  }

  private callsInLastFrame(): number {
    let calls = 0;
    for (const method of this.model.methods.all) calls += method.callsInLastFrame;
    return calls;
  }

  private stop(): void {
    if (!this.timeline) return;
    this.timeline = null;
    this.model.budget.endInspection();
    this.noteGap();
  }

  private noteGap(): void {
    this.inspection.times.stopWatching();
    this.inOrder(() => this.rules.emit('onGap', null));
  }

  private watchForRest(): void {
    if (this.isTimerSet) return;
    this.isTimerSet = true;
    const { frames, clock } = this.model;
    const frame = frames.current;
    clock.afterDelay('inspecting a frame', REST_MILLISECONDS, () => {
      this.isTimerSet = false;
      if (!this.isWanted) return;
      if (frames.current !== frame) return this.watchForRest();
      this.flush();
      this.writes.endFrame();
      if (this.timeline) this.noteGap();
      else this.startIfAllowed();
    });
  }

  private inOrder(work: () => void | Promise<void>): void {
    const earlier = this.playing;
    this.playing = fencedAsync('inspecting a frame', async () => {
      await earlier;
      await work();
    });
    this.model.pending.expect(this.playing);
  }
}

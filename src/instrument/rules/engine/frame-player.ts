/** Goes through an inspected frame in the queue's order, keeps the contents of buffers up to date, and tells the rules. */
import type { Binding } from '../../../analysis/wgsl/module';
import { layoutOf } from '../../../analysis/wgsl/layout';
import { BoundData } from '../../contents/bound-data';
import { contentsOf, mayGpuWrite, type BufferContents, type Segment } from '../../contents/buffer-contents';
import type { BufferWrite } from '../../contents/buffer-write';
import { isEmptyDraw } from '../../contents/texture-parts';
import { usesOfPass, usesOfTransfer, usesOfWork, type BufferUse, type Use } from '../../contents/uses';
import type { Call } from '../../model/call';
import type { Tracked } from '../../model/objects';
import type { Dispatch, Draw, Pass } from '../../model/passes';
import type { Frame, ResourceOperation, Submit } from '../../model/timeline';
import { Map, Math, Number, Set } from '../../platform/builtins';
import { memoize } from '../../platform/per-object';
import type { Inspection } from './inspection';
import type { RuleRunner } from './runner';

/** Bytes of bindings that the rules are shown in one frame. The rest waits for a later one. */
const DATA_IN_FRAME = 1_048_576;
/** Puts a time after that of one call, and before that of the next. */
const JUST_AFTER = 0.0005;

const passesOf = (operation: ResourceOperation | Submit): Pass[] =>
  'work' in operation ? operation.work.filter((work) => work.kind !== 'transfer') : [];

export class FramePlayer {
  /** For the contents as they were at `version`: where each variable has been laid over them. */
  private readonly shownOf = memoize<BufferContents, { version: number; starts: Map<Binding, Set<number>> }>(() => ({
    version: 0,
    starts: new Map(),
  }));
  private dataLeft = 0;

  constructor(
    private readonly inspection: Inspection,
    private readonly rules: RuleRunner,
  ) {}

  /** `since` is when the unbroken run of inspected frames began that this one belongs to. */
  async play(frame: Frame, since: number): Promise<void> {
    const { inspection, rules } = this;
    const pipelines = new Set<Tracked>();
    for (const pass of frame.timeline.flatMap(passesOf))
      for (const { pipeline } of [...pass.draws, ...pass.dispatches]) if (pipeline) pipelines.add(pipeline.object);
    await inspection.programs.read(pipelines);

    inspection.played++;
    inspection.inspectedSince = Math.max(inspection.inspectedSince, since);
    this.dataLeft = DATA_IN_FRAME;
    if (frame.hasRefusal) rules.emit('onGap', null);
    for (const operation of frame.timeline) {
      if (!('work' in operation)) this.playOperation(operation);
      else if (operation.kind === 'submit') this.playSubmit(operation);
      else rules.emit('onUnsubmitted', { finish: operation.call, uses: this.usesIn(operation) });
    }
    rules.emit('onFrame', frame);
    inspection.grace.recheck();
    if (frame.hasRefusal) rules.emit('onGap', null);
  }

  private playOperation({ kind, call }: ResourceOperation): void {
    if (kind === 'map') this.rules.emit('onMap', call);
    else if (kind === 'unmap') this.contentsAt(call.target!, call);
    else if (call.method.key === 'writeBuffer') this.contentsAt(call.args[0] as Tracked, call);
    else if (kind === 'write') this.playUses(usesOfTransfer(call), call);
  }

  private playSubmit({ call, work, complete }: Submit): void {
    const { rules } = this;
    if (!complete) this.noteGap(call);
    for (const each of work) {
      if (each.kind === 'transfer') {
        this.playUses(usesOfTransfer(each.call), call);
        continue;
      }
      rules.emit('onPass', each);
      this.playUses(usesOfPass(each), call);
      for (const draw of each.draws) {
        rules.emit('onDraw', draw);
        if (!isEmptyDraw(draw)) this.playUses(this.usesOf(draw), call);
      }
      for (const dispatch of each.dispatches) {
        rules.emit('onDispatch', dispatch);
        this.playUses(this.usesOf(dispatch), call);
      }
      if (!each.complete) this.noteGap(call);
    }
    if (!complete) this.noteGap(call);
  }

  private usesOf(work: Draw | Dispatch): Use[] | null {
    return usesOfWork(work, this.inspection.programs.of(work.pipeline?.object));
  }

  private usesIn({ work }: Submit): Use[] {
    return work.flatMap((each) => {
      if (each.kind === 'transfer') return usesOfTransfer(each.call);
      const inside = [...each.draws, ...each.dispatches].flatMap((command) => this.usesOf(command) ?? []);
      return [...(usesOfPass(each) ?? []), ...inside];
    });
  }

  /** Null stands for work that may have used anything. */
  private playUses(uses: Use[] | null, at: Call): void {
    if (!uses) return this.noteGap(at);
    for (const use of uses) {
      if (!('buffer' in use)) {
        this.rules.emit('onTextureUse', use);
        continue;
      }
      const contents = this.contentsAt(use.buffer, at);
      this.rules.emit('onBufferUse', use);
      if (use.slot?.isRead) this.showData(use, contents);
      if (use.writes && mayGpuWrite(use.buffer)) contents.put(use.start, use.end, null);
    }
    const [source] = uses;
    if (source?.to && 'buffer' in source && !Number.isNaN(source.to.start)) this.followCopy(source);
  }

  /** Data that goes through a staging buffer is still that of the call which wrote it there. */
  private followCopy({ buffer, start, end, to }: BufferUse): void {
    const shift = to!.start - start;
    for (const { write, ...part } of contentsOf(buffer).within(start, end)) {
      if (!write) continue;
      const carried = { ...write, buffer: to!.buffer, start: write.start + shift, end: part.end + shift };
      contentsOf(to!.buffer).put(part.start + shift, carried.end, carried);
    }
  }

  private showData(use: BufferUse, contents: BufferContents): void {
    const slot = use.slot!;
    const { binding } = slot;
    const type = binding.resource.kind === 'buffer' && binding.resource.data;
    if (!type || use.buffer.writes + use.buffer.filled === 0 || this.dataLeft <= 0) return;
    const shown = this.shownOf(contents);
    if (shown.version !== contents.version) shown.starts.clear();
    shown.version = contents.version;
    const starts = shown.starts.get(binding) ?? new Set();
    if (starts.has(use.start) || !(layoutOf(type).size <= use.end - use.start)) return;
    shown.starts.set(binding, starts.add(use.start));
    if (!contents.within(use.start, use.end).some(({ write }) => write?.copy.bytes)) return;
    const data = new BoundData(use, slot, type, contents);
    this.dataLeft -= data.length;
    if (data.hasWrites) this.rules.emit('onData', data);
    for (const { write } of contents.within(use.start, use.start + data.length)) if (write) write.wasRead = true;
  }

  private contentsAt(buffer: Tracked, { time }: Call): BufferContents {
    const contents = contentsOf(buffer);
    contents.advanceTo(time, this.inspection, this.tellReplaced);
    return contents;
  }

  private readonly tellReplaced = (earlier: Segment, later: BufferWrite): void => {
    if (earlier.write) this.rules.emit('onRewrite', { ...earlier, earlier: earlier.write, later });
  };

  private noteGap({ time }: Call): void {
    this.inspection.inspectedSince = time + JUST_AFTER;
    this.rules.emit('onGap', null);
  }
}

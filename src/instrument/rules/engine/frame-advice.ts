/** Takes the advice of a rule that looks at frames to the record: once for each call, with its line, and after any grace. */
import type { Call } from '../../model/call';
import type { Failure } from '../../model/failure';
import { Map, Set } from '../../platform/builtins';
import { memoize } from '../../platform/per-object';
import type { Inspection } from './inspection';

/** One rule's advice in one frame beyond this is not counted. */
const MOST_IN_FRAME = 500;
/** Recording a piece of advice costs about as much as inspecting this many calls. */
const COST_IN_CALLS = 10;

/** What is known of all advice with one method and gist. */
interface Kind {
  /** How many the frame `played` has had, and the most that any frame has had. */
  played: number;
  count: number;
  most: number;
  /** One without a line, which is recorded unless a second look finds it again with one. */
  held: Failure | null;
}

export class FrameAdvice {
  private readonly saidOf = memoize<Call, Set<string>>(() => new Set());
  private readonly kinds = new Map<string, Kind>();
  private readonly inFrame = { played: 0, count: 0 };

  constructor(
    private readonly step: string,
    private readonly inspection: Inspection,
    private readonly record: (failure: Failure) => void,
  ) {}

  /** The record has been cleared. */
  forget(): void {
    this.kinds.clear();
  }

  /** With `isCured`, it waits, and is dropped if that is true by then or the device has had an error. */
  add(failure: Failure, isCured?: () => boolean): void {
    const { inspection, inFrame } = this;
    const [call, gist] = [failure.call!, failure.gist!];
    if (inFrame.played !== inspection.played) [inFrame.played, inFrame.count] = [inspection.played, 0];
    if (this.saidOf(call).has(gist) || inFrame.count++ >= MOST_IN_FRAME) return;
    this.saidOf(call).add(gist);
    const kind = this.count(`${call.method.name} ${gist}`);
    const recordIfDue = (): void => {
      if (!isCured || !(isCured() || inspection.withErrors.has(failure.device!))) this.record(failure);
      else kind.most = 0;
    };
    const isNew = kind.count > kind.most;
    if (isNew) kind.most = kind.count;
    if (call.trace) {
      if (kind.count === kind.most) kind.held = null;
      inspection.sampler.charge(COST_IN_CALLS);
      if (isCured) inspection.grace.add(this.step, recordIfDue);
      else recordIfDue();
    } else if (isNew && !kind.held) {
      // Without a line, only more of a kind than ever before can be told from what has been reported already.
      kind.held = failure;
      inspection.sampler.lookAgainWithStacks();
      inspection.grace.add(this.step, () => {
        if (kind.held !== failure) return;
        kind.held = null;
        recordIfDue();
      });
    }
  }

  private count(key: string): Kind {
    const { played } = this.inspection;
    const kind = this.kinds.get(key) ?? { played, count: 0, most: 0, held: null };
    this.kinds.set(key, kind);
    kind.count = kind.played === played ? kind.count + 1 : 1;
    kind.played = played;
    return kind;
  }
}

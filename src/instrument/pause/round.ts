import type { Pause } from '../../report/types';
import type { CallSite } from '../model/call';
import type { Model } from '../model/model';
import { Map, WeakSet } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { StackIndex } from '../platform/stack-index';
import type { Stack } from '../platform/trace';
import { siteOf } from '../problems/explain/occurrence';
import type { Row } from '../problems/rows';

const MOST_SEEN = 10_000;

interface PastStop {
  pause: Pause;
  frame: number;
}

const rootOf = (row: Row): Row => (row.cause ? rootOf(row.cause) : row);

/**
 * A round of pausing lasts until the user arms it again. Within one, the debugger stops at most once for each problem.
 */
export class Round {
  /** When it began. */
  since = 0;
  hasStopped = false;
  private stoppedFor = new WeakSet<Row>();
  /**
   * The refused calls that it has met, by a key for their kind and then by stack, with the frame in which each came
   * last.
   */
  private readonly seen = new Map<string, StackIndex<{ frame: number }>>();
  private readonly pauses = new Map<string, StackIndex<PastStop[]>>();

  constructor(private readonly model: Model) {}

  restart(): void {
    this.since = stamp();
    this.hasStopped = false;
    this.stoppedFor = new WeakSet();
    this.seen.clear();
    this.pauses.clear();
  }

  /** Whether an error may stop the debugger now, without a breakpoint. */
  isArmed(): boolean {
    const { pause } = this.model.settings();
    return pause === 'every' || (pause === 'first' && !this.hasStopped);
  }

  noteStopFor(row: Row): void {
    this.stoppedFor.add(rootOf(row));
  }

  /** Whether the problem, or the one that it follows from, has had its stop, is muted or is no error. */
  needsNoStop(row: Row): boolean {
    const { muted, pauseOnMuted } = this.model.settings();
    const root = rootOf(row);
    if (this.stoppedFor.has(root) || root.problem.severity !== 'error') return true;
    return !pauseOnMuted && [row, root].some(({ problem }) => muted.includes(problem.signature));
  }

  /** Within a call the message is not known yet, so a muted problem is recognised by its stack alone. */
  isMuted(call: CallSite): boolean {
    const { muted, pauseOnMuted } = this.model.settings();
    if (pauseOnMuted || muted.length === 0 || !call.trace) return false;
    const site = `${siteOf(call)}.`;
    return muted.some((signature) => signature.startsWith(site));
  }

  /** The stops that this round has had in calls of one kind with this stack. The caller adds to the list. */
  stopsFor(stack: Stack, kind: string): PastStop[] {
    const byStack = this.pauses.get(kind) ?? this.pauses.set(kind, new StackIndex()).get(kind)!;
    if (!byStack.get(stack)) byStack.set(stack, []);
    return byStack.get(stack)!;
  }

  /**
   * Notes that `key` has come with this stack. Gives whether it had before in this round, at most `within` frames ago.
   */
  noteSeen(stack: Stack, key: string, within = Infinity): boolean {
    const { seen } = this;
    const frame = this.model.frames.current;
    const byStack = seen.get(key) ?? new StackIndex<{ frame: number }>();
    if (seen.size >= MOST_SEEN) seen.delete(seen.keys().next().value!);
    seen.set(key, byStack);
    const last = byStack.get(stack);
    const isRecent = last !== undefined && frame - last.frame <= within;
    if (last) last.frame = frame;
    else byStack.set(stack, { frame });
    return isRecent;
  }
}

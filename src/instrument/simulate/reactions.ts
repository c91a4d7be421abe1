/** Marks the problems that were simulated or follow from one that was, and finds out whether the page noticed them. */
import type { Call } from '../model/call';
import { link, type Failure } from '../model/failure';
import { addEventListener, Set, WeakMap, WeakSet } from '../platform/builtins';
import { nextTask } from '../platform/clock';
import { fenced } from '../platform/faults';
import { perObject } from '../platform/per-object';
import { isObject } from '../platform/realm';
import type { Store } from '../problems/record/store';
import type { Row, Rows } from '../problems/rows';

export class Reactions {
  /** The errors that we have made, and the calls of requestAdapter that we have answered with null. */
  private readonly ours = new WeakSet<object>();
  /** What each rejection was rejected with. For a null adapter it is the call. */
  private readonly reasons = new WeakMap<Failure, object>();
  private readonly rowsByReason = new WeakMap<object, Row>();
  /** The reasons that nothing of the page's has caught, and how many of them each row has. */
  private readonly uncaught = new WeakSet<object>();
  private readonly tallyOf = perObject<Row, { uncaught: number }>(() => ({ uncaught: 0 }));
  /** The requests that have just been answered with null. */
  private readonly justRefused = new Set<Call>();
  private readonly lossesUnanswered = new Set<Row>();
  private latestDeviceRequest: Call | null = null;
  private isListening = false;

  constructor(
    private readonly store: Store,
    private readonly rows: Rows,
  ) {}

  mark<T extends object>(made: T): T {
    this.ours.add(made);
    return made;
  }

  isOurs(value: unknown): boolean {
    return isObject(value) && this.ours.has(value);
  }

  /** Call it as a simulation starts. Adding a listener again changes nothing, unless document.open() has erased it. */
  listen(): void {
    this.isListening = true;
    for (const type of ['error', 'unhandledrejection', 'rejectionhandled']) addEventListener?.(type, this.hear, true);
  }

  /** For any rejection. If it may be simulated, this resolves once the page has had its chance to catch it. */
  noteRejection(failure: Failure, reason: unknown): Promise<void> | undefined {
    if (!this.isListening || !isObject(reason)) return undefined;
    if (this.isOurs(reason)) failure.details.simulated = true;
    this.reasons.set(failure, reason);
    return nextTask();
  }

  /** Null cannot be caught. The page has missed it if an uncaught exception follows at once. */
  async noteNoAdapter(failure: Failure): Promise<void> {
    const call = failure.call!;
    this.justRefused.add(call);
    await this.noteRejection(failure, call);
    await nextTask();
    this.justRefused.delete(call);
  }

  noteDeviceRequest(call: Call): void {
    if (!this.isListening) return;
    this.latestDeviceRequest = call;
    for (const row of this.lossesUnanswered) this.noteNewDevice(row, call);
    this.lossesUnanswered.clear();
  }

  /** Call it before anyone is told of the problem. */
  onCounted(failure: Failure, row: Row): void {
    const { problem, cause } = row;
    if (failure.kind === 'advice' || !(failure.details.simulated || cause?.problem.simulated)) return;
    problem.simulated = true;
    const reason = this.reasons.get(failure);
    if (reason) {
      // The same failure is recorded again when something follows from it after a Clear.
      const isNew = this.rowsByReason.get(reason) !== row;
      this.rowsByReason.set(reason, row);
      this.addUncaught(row, isNew && this.uncaught.has(reason) ? 1 : 0);
    } else if (failure.kind === 'device-lost') {
      const request = this.latestDeviceRequest;
      problem.noticed = false;
      if (request && request.time > failure.device!.simulatedLoss!.time) this.noteNewDevice(row, request);
      else this.lossesUnanswered.add(row);
    } else {
      problem.noticed = failure.scope !== null;
    }
  }

  private noteNewDevice(row: Row, request: Call): void {
    row.problem.noticed = true;
    if (this.rows.isInRecord(row)) this.rows.addRelated(row, link('new device requested by', request));
  }

  private addUncaught(row: Row, change: number): void {
    row.problem.noticed = (this.tallyOf(row).uncaught += change) === 0;
    if (this.rows.isInRecord(row)) this.store.put('problems', row.problem);
  }

  private setUncaught(reason: unknown, isUncaught: boolean): void {
    if (!isObject(reason) || this.uncaught.has(reason) === isUncaught) return;
    if (isUncaught) this.uncaught.add(reason);
    else this.uncaught.delete(reason);
    const row = this.rowsByReason.get(reason);
    if (row) this.addUncaught(row, isUncaught ? 1 : -1);
  }

  /** A rejection that a module awaits at its top level comes as `error`. So does an image that fails to load. */
  private readonly hear = (event: Event): void =>
    fenced('watching the page after a simulated failure', () => {
      if (!event.isTrusted || event.target !== event.currentTarget) return;
      const { type, reason, error } = event as Event & { reason?: unknown; error?: unknown };
      const isUncaught = type !== 'rejectionhandled';
      this.setUncaught(type === 'error' ? error : reason, isUncaught);
      if (isUncaught) for (const call of this.justRefused) this.setUncaught(call, true);
    });
}

import { roughStamp } from '../platform/clock';
import type { Trace } from '../platform/trace';
import { toDescriptor, type Bindings } from './bindings';
import { Call } from './call';
import type { CommandLog } from './command-log';
import type { Method } from './method';
import { cleanLabel, Tracked } from './objects';

const NONE: unknown[] = [];

/**
 * Just enough to build an object's `Tracked` later. A compute-heavy frame makes hundreds of passes and bind groups that
 * nothing ever asks about, and tracking them in full would cost more than the calls themselves.
 */
export class LazyTracked {
  /** Null until something has asked for it. */
  built: Tracked | null = null;
  /** As in `Tracked`. */
  visit = 0;
  private readonly number: number;
  private readonly time = roughStamp();
  private endedBy: Method | null = null;
  private endTime: number | null = null;
  private endTrace: Trace | null = null;

  constructor(
    private readonly method: Method,
    private readonly target: Tracked,
    private readonly label: unknown,
    private readonly trace: Trace | null,
    readonly bindings: Bindings | null = null,
  ) {
    this.number = ++method.results.made;
  }

  /** Its label, without building it. */
  get currentLabel(): string {
    return this.built?.label ?? cleanLabel(this.label);
  }

  /** Notes the end() of a pass that has not been built. */
  end(method: Method, trace: Trace | null): void {
    this.endTrace = trace;
    this.endedBy = method;
    this.endTime = roughStamp();
  }

  /** For a pass that has not been built. */
  logWhileOpen(): CommandLog | null {
    return this.method.spec.effect === 'begin' && !this.endedBy ? this.target.log : null;
  }

  build(): Tracked {
    if (this.built) return this.built;
    const { method, target, bindings, label } = this;
    const tracked = (this.built = new Tracked(method.spec.creates!, target.device, this.number));
    const args = bindings ? [toDescriptor(bindings, label)] : NONE;
    tracked.label = cleanLabel(label);
    tracked.bindings = bindings;
    tracked.created = new Call(method, this.trace, target, args, this.time);
    if (method.spec.effect === 'begin') tracked.log = target.log;
    else tracked.created.result = tracked;
    if (this.endedBy) tracked.note(new Call(this.endedBy, this.endTrace, tracked, NONE, this.endTime!));
    return tracked;
  }
}

import { Call } from './calls/call';
import type { Method } from './calls/method';
import { cleanLabel, nextNumber, Tracked } from './objects';
import { roughStamp } from './platform/clock';
import { tag } from './tag';

const NONE: unknown[] = [];

/**
 * Just enough to make an object's record later. A compute-heavy frame makes hundreds of passes and bind groups that
 * nothing ever asks about, and their records would cost more than the calls themselves.
 */
export class Sketch {
  record: Tracked | null = null;
  private readonly number: number;
  private readonly time = roughStamp();
  private endedBy: Method | null = null;
  private endTime = 0;

  constructor(
    object: object,
    private readonly method: Method,
    private readonly target: Tracked,
    private readonly args: unknown[],
    private readonly label: unknown,
  ) {
    this.number = nextNumber(method.spec.creates!);
    tag(object, this);
  }

  /** For a pass that has no record yet. */
  end(method: Method): void {
    this.endedBy = method;
    this.endTime = roughStamp();
  }

  develop(): Tracked {
    if (this.record) return this.record;
    const { method, target } = this;
    const record = (this.record = new Tracked(method.spec.creates!, target.device, this.number));
    record.label = cleanLabel(this.label);
    record.created = new Call(method, null, target, this.args, this.time);
    if (method.spec.effect === 'begin') record.log = target.log;
    else record.created.result = record;
    if (this.endedBy) record.note(new Call(this.endedBy, null, record, NONE, this.endTime));
    return record;
  }
}

/** Places the errors that are heard while idle, of which only the message is known. */
import { headline } from '../diagnose/same-error';
import type { TrackedDevice } from '../model/device';
import type { Failure } from '../model/failure';
import { Uint32Array } from '../platform/builtins';
import { callNative, unlessCannotAsk } from '../platform/natives';
import { perObject } from '../platform/per-object';
import type { FailureFacts } from './failure-facts';
import { quotedIn } from './rows-by-message';
import { CAUSE_NOT_KNOWN, type Row, type Rows } from './rows';

const PROBE_LABEL = 'webgpu-errors-probe';
const MOST_ROOTS = 100;

interface DeviceErrors {
  /** The rows that a later error may follow from, the one that failed last at the end. */
  roots: Row[];
  /** The browser's words for the use of an invalid object. Null until it has told them, and if it would not. */
  followOnWords: string | null;
  asking?: Promise<void>;
}

/** Uses an invalid buffer of our own, and gives what the browser's message says after that buffer's label. */
async function askForFollowOnWords(device: TrackedDevice): Promise<string | null> {
  let buffer: unknown;
  const descriptor = { label: PROBE_LABEL, size: 4, usage: 0 };
  void device.inPrivateScopes(() => (buffer = callNative('GPUDevice', 'createBuffer', device.native, [descriptor])));
  const error = await device.inPrivateScopes(() =>
    callNative('GPUQueue', 'writeBuffer', device.queue, [buffer, 0, new Uint32Array(1)]),
  );
  const [, after = ''] = headline(error?.message ?? '').split(PROBE_LABEL);
  return after.replace(/^\W+/, '') || null;
}

/**
 * One mistake often raises several errors, as when a refused draw makes the submit fail. Without their calls, the later
 * ones can be told only by their words, which differ by browser. So the browser is asked how it words such an error.
 */
export class IdleErrors {
  private readonly errorsOf = perObject<TrackedDevice, DeviceErrors>(() => ({ roots: [], followOnWords: null }));

  constructor(private readonly rows: Rows) {}

  /** Call it for each failure that is counted in a row, whether it was heard while idle or not. */
  noteCounted({ device, kind, severity }: Failure, row: Row): void {
    const leavesInvalid = severity === 'error' && kind !== 'exception' && kind !== 'device-lost';
    if (!device || !leavesInvalid || row.problem.causedBy) return;
    const errors = this.errorsOf(device);
    if (errors.roots.at(-1) === row) return;
    errors.roots = [...errors.roots.filter((other) => other.problem !== row.problem).slice(1 - MOST_ROOTS), row];
  }

  /** Counts the failure in its row. Gives a promise if that has to wait for the browser. */
  add(facts: FailureFacts): Promise<void> | undefined {
    const device = facts.failure.device!;
    const errors = this.errorsOf(device);
    // A device's first error follows from none that we know, so a page with just one is never asked anything.
    if (!errors.asking && (errors.roots.length === 0 || this.knownRow(facts))) return void this.count(facts, errors);
    errors.asking ??= this.ask(device, errors);
    return this.countAfterAnswer(facts, errors);
  }

  private async ask(device: TrackedDevice, errors: DeviceErrors): Promise<void> {
    try {
      errors.followOnWords = await askForFollowOnWords(device);
    } catch (error) {
      unlessCannotAsk(error);
    }
  }

  private async countAfterAnswer(facts: FailureFacts, errors: DeviceErrors): Promise<void> {
    await errors.asking;
    this.count(facts, errors);
  }

  private knownRow(facts: FailureFacts): Row | undefined {
    const { byMessage } = this.rows;
    return byMessage.recordedRowFor(facts) ?? byMessage.idleRowFor(facts);
  }

  private count(facts: FailureFacts, errors: DeviceErrors): void {
    this.rows.count(this.knownRow(facts) ?? this.open(facts, errors), facts);
  }

  private open(facts: FailureFacts, { roots, followOnWords }: DeviceErrors): Row | null {
    const row = this.rows.open(facts);
    const first = headline(facts.failure.message);
    if (!row || !followOnWords || !first.includes(followOnWords)) return row;
    const earlier = roots.filter((root) => this.rows.isInRecord(root));
    const labels = quotedIn(first).filter((label) => label.length > 2);
    const naming = earlier.findLast(({ problem }) => labels.some((label) => problem.message.includes(label)));
    row.cause = naming ?? earlier.at(-1) ?? null;
    if (!row.cause) return row;
    row.problem.causedBy = row.cause.problem.id;
    row.problem.notes.push(CAUSE_NOT_KNOWN);
    return row;
  }
}

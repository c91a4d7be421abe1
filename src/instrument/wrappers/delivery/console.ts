import type { Failure } from '../../model/failure';
import type { Model } from '../../model/model';
import { Error, Object, setTimeout, warn, WeakMap } from '../../platform/builtins';
import { isV8Stack } from '../../platform/parse-stack';
import type { Trace } from '../../platform/trace';
import type { Row, Rows } from '../../problems/rows';

/** Chromium stops printing a device's errors after this many. */
const MOST_WARNINGS = 500;
const LONGEST_WAIT_MS = 1_000;
const FRAMES_SHOWN = 8;

interface Warning {
  message: string;
  failure: Failure | null;
  isReady: boolean;
}

/** The Console shows an Error's stack as links. */
function asError(call: string, trace: Trace): Error | null {
  const { text, frames } = trace.format();
  const isV8 = isV8Stack(text);
  const lines = frames.slice(0, FRAMES_SHOWN).map(({ function: name = '', url, line, column }) => {
    const place = `${url}:${line}:${column}`;
    return isV8 ? `    at ${name ? `${name} (${place})` : place}` : `${name}@${place}`;
  });
  const [name, message] = [call, 'called from'];
  const stack = [...(isV8 ? [`${name}: ${message}`] : []), ...lines].join('\n');
  return lines.length > 0 ? Object.assign(new Error(message), { name, stack }) : null;
}

/**
 * Prints one device's uncaptured errors in the browser's words, and leads each to the page's line. A warning waits until
 * that line is known, which for an encoder command takes a replay. They keep their order.
 */
export class ConsoleWarnings {
  private count = 0;
  private readonly waiting: Warning[] = [];
  /** For the repeats of a problem that have no stack or no task of their own. */
  private readonly latestTrace = new WeakMap<Row, Trace>();

  constructor(
    private readonly model: Model,
    private readonly rows: Rows,
  ) {}

  add(message: string, failure: Failure | null): void {
    if (++this.count > MOST_WARNINGS) return;
    this.enqueue(message, failure);
    if (this.count === MOST_WARNINGS)
      this.enqueue('WebGPU: too many warnings; no more are printed for this GPUDevice.', null);
  }

  private enqueue(message: string, failure: Failure | null): void {
    const warning = { message, failure, isReady: false };
    const release = (): void => {
      warning.isReady = true;
      while (this.waiting[0]?.isReady) this.print(this.waiting.shift()!);
    };
    this.waiting.push(warning);
    const call = failure?.call;
    if (!call || (call.trace && call.method.spec.effect !== 'finish')) return release();
    this.rows.whenCounted(failure, release);
    if (!warning.isReady) this.model.clock.afterDelay('printing an error', LONGEST_WAIT_MS, release);
  }

  private print({ message, failure }: Warning): void {
    const call = failure?.call;
    const row = this.rows.rowOf(failure);
    const earlier = row && this.latestTrace.get(row);
    const trace = [call?.trace, earlier].find((each) => each?.task) ?? call?.trace ?? earlier;
    // A stack that has been formatted keeps none of the page's objects alive.
    if (row && trace?.format()) this.latestTrace.set(row, trace);
    if (trace?.task) return trace.task.run(() => warn(message));
    if (!this.model.settings().devtools) return warn(message);
    const stack = call && trace && asError(call.method.name, trace);
    // Called by a timer, it has no script of ours on its stack for the Console to link to.
    setTimeout(stack ? warn.bind(null, message, stack) : warn.bind(null, message));
  }
}

/**
 * Busy pages make the same calls over and over, often on new objects, and an error scope around each would cost more than
 * the call. So we remember the patterns of the calls that the browser has accepted, and ask only about what is new.
 */
import type { Bindings } from '../model/bindings';
import type { Call } from '../model/call';
import type { CommandLog } from '../model/command-log';
import type { TrackedDevice } from '../model/device';
import type { Method } from '../model/method';
import type { Model } from '../model/model';
import type { Tracked } from '../model/objects';
import { Pattern } from '../model/pattern';
import { browser } from '../platform/browser';
import { Map } from '../platform/builtins';
import { RateLimiter } from '../platform/rate-limiter';
import { CallDigest } from './call-digest';
import type { Digest } from './digest';
import { takeMemory } from './freed-memory';
import { LogDigest } from './log-digest';
import { RecentBundles } from './recent-bundles';

/** For one method of one device. */
const MOST_PATTERNS = 8_192;
/** A longer log costs more to sum up than the scopes around its finish() and submit(). */
const MOST_LOG_SLOTS = 512;
const SHORT_BUNDLE_SLOTS = 64;

/** What is known about a call before it is made. */
export interface Recognition {
  /** The browser has accepted a call like this one. */
  pattern: Pattern | null;
  /** Its objects are all usable, so if the browser accepts it, that holds for the calls like it. */
  teaches: boolean;
  /** It may run out of memory where its like did not. */
  mayRunOut: boolean;
  detail: string;
}

export class Routines {
  private readonly calls = new CallDigest();
  private readonly logs = new LogDigest();
  /** The pattern of their encoders keeps those of different devices apart. */
  private readonly bundles: RecentBundles;
  /** A page can have an error in every frame that no scope of ours is ever around, and must still become cheap. */
  private readonly forgetting: RateLimiter;

  constructor(private readonly model: Model) {
    this.bundles = new RecentBundles(model.clock);
    this.forgetting = new RateLimiter(3, 0.1, model.clock.now);
  }

  /** For a call that is about to be made. Null if its like will never be recognised. */
  recognise(call: Call, device: TrackedDevice, detail: string): Recognition | null {
    const { method } = call;
    if (!method.spec.repeats || device.gone || (method.spec.role === 'finish' && !method.isFrequent)) return null;
    const bundle = this.longBundleOf(call);
    if (bundle) return { pattern: this.bundles.patternOf(bundle), teaches: true, mayRunOut: false, detail };
    const digest = this.sumUp(call, detail);
    if (!digest?.whole) return null;
    const pattern = this.acceptedPattern(method, device, digest);
    return { pattern, teaches: digest.usable, mayRunOut: !takeMemory(device, call), detail };
  }

  /**
   * Whether a call is to go without scopes. A rare one is not worth the small risk, except a heavy
   * page's readback: its scopes may be the only ones in the frame, and its rejection would still tell the call.
   */
  isRoutine({ method }: Call, { pattern, mayRunOut }: Recognition): boolean {
    if (!pattern || mayRunOut) return false;
    if (method.spec.repeats === 'always') return true;
    const { breakpoint } = this.model.settings();
    const { effect } = method.spec;
    const isWorthIt = method.isFrequent || ((effect === 'map' || effect === 'unmap') && this.model.budget.isSpent);
    return isWorthIt && breakpoint?.occurrence.call !== method.name;
  }

  /** Whether the browser has accepted a bind group like this one. */
  knowsBindings(method: Method, device: TrackedDevice, bindings: Bindings): boolean {
    this.calls.sumUpBindings(bindings);
    return !device.gone && this.acceptedPattern(method, device, this.calls) !== null;
  }

  /** The pattern of a pipeline's layout at an index, if the browser has given one before. */
  layoutOf(method: Method, pipeline: Tracked, index: number): Pattern | null {
    const { device } = pipeline;
    this.calls.sumUpLayout(pipeline, index);
    return device && !device.gone ? this.acceptedPattern(method, device, this.calls) : null;
  }

  /** The pattern of an open encoder's finish(), if the browser has accepted a log like its own. */
  finishOf(method: Method, device: TrackedDevice, log: CommandLog): Pattern | null {
    if (log.run !== this.model.run || device.gone) return null;
    return this.acceptedPattern(method, device, this.sumUpLog(log, Infinity));
  }

  /** Whether the browser has accepted a submit like this one. */
  knowsSubmit(method: Method, queue: Tracked, buffers: unknown[]): boolean {
    const { device } = queue;
    this.calls.sumUpSubmit(queue, buffers);
    return device !== null && !device.gone && this.acceptedPattern(method, device, this.calls) !== null;
  }

  /** The browser has accepted a call whose like it had not accepted before. */
  learn(call: Call, device: TrackedDevice, { teaches, detail }: Recognition): void {
    const bundle = this.longBundleOf(call);
    if (bundle) return this.bundles.add(bundle);
    const digest = this.sumUp(call, detail);
    if (!digest?.whole || digest.early) return;
    const table = this.tableOf(call.method, device);
    let pattern = table.get(digest.low);
    if (pattern?.check !== digest.high) {
      if (table.size >= MOST_PATTERNS) table.clear();
      table.set(digest.low, (pattern = new Pattern(digest.high)));
    }
    if (call.result) call.result.pattern = pattern;
    // An object that had no verdict at the time of the call may have been refused since.
    if (!teaches || call.inputs.some(({ created }) => created?.refused)) return;
    const accepted = (pattern.accepted ??= []);
    const { amounts, amountCount } = this.calls;
    for (let at = 0; digest === this.calls && at < amountCount; at++) {
      const amount = amounts[at]!;
      if (!(accepted[2 * at]! <= amount)) accepted[2 * at] = amount;
      if (!(accepted[2 * at + 1]! >= amount)) accepted[2 * at + 1] = amount;
    }
  }

  /**
   * An error has come from a call without a scope. If that was a routine call, its repeat is to have one. False when
   * this has been tried too often.
   */
  forget(device: TrackedDevice): boolean {
    if (!this.forgetting.take()) return false;
    device.patterns.length = 0;
    this.bundles.clear();
    return true;
  }

  private tableOf({ id }: Method, device: TrackedDevice): Map<number, Pattern> {
    return (device.patterns[id] ??= new Map());
  }

  /** For an encoder's first finish(). */
  private wholeLogOf({ target, time }: Call): CommandLog | null {
    const log = target?.log;
    return log && !log.gap && log.run === this.model.run && !target.latest(time, 'finish') ? log : null;
  }

  /** The same commands are enough only where the state of their objects does not matter. */
  private longBundleOf(call: Call): CommandLog | null {
    const log = call.method.spec.creates === 'GPURenderBundle' && !browser.checksStateEarly && this.wholeLogOf(call);
    return log && log.length > SHORT_BUNDLE_SLOTS ? log : null;
  }

  private sumUp(call: Call, detail: string): Digest | null {
    if (call.method.spec.role !== 'finish') {
      this.calls.sumUp(call, detail);
      return this.calls;
    }
    const log = this.wholeLogOf(call);
    return log && this.sumUpLog(log, call.time);
  }

  /** Also leaves in the log what its submit will depend on. */
  private sumUpLog(log: CommandLog, time: number): Digest {
    const { logs } = this;
    const resources = logs.sumUpAll(log, time, MOST_LOG_SLOTS);
    log.resources = logs.whole && logs.usable && !logs.mayExpire ? resources : null;
    return logs;
  }

  private acceptedPattern(method: Method, device: TrackedDevice, digest: Digest): Pattern | null {
    if (!digest.whole || digest.early || !digest.usable) return null;
    const pattern = this.tableOf(method, device).get(digest.low);
    if (!pattern?.accepted || pattern.check !== digest.high) return null;
    const { accepted } = pattern;
    const { amounts, amountCount } = this.calls;
    for (let at = 0; digest === this.calls && at < amountCount; at++)
      if (!(accepted[2 * at]! <= amounts[at]! && amounts[at]! <= accepted[2 * at + 1]!)) return null;
    return pattern;
  }
}

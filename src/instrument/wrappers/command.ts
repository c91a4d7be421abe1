import { markCommand } from '../contents/fill-marks';
import { Call } from '../model/call';
import { firstOverlap } from '../model/encoder-state';
import type { Method } from '../model/method';
import { cleanLabel, identify, lookUp, track, type Tracked } from '../model/objects';
import {
  byteLengthOf,
  DataSlice,
  isData,
  keepReal,
  keepTracked,
  mapObjects,
  nameData,
  snapshot,
  type Snapshot,
} from '../model/snapshot';
import { DataView, Math, Number, Uint32Array, Uint8Array } from '../platform/builtins';
import { roughStamp } from '../platform/clock';
import { fault, fenced } from '../platform/faults';
import { isObject, type AnyFunction } from '../platform/realm';
import { moveToCommand } from '../problems/encoder-failures';
import { clearCurrentEncoder, setCurrentEncoder } from './current-encoder';
import type { Runner } from './detailed';
import { afterFault, noteException } from './exceptions';
import { guarded } from './guard';
import { attempt, type Outcome } from './outcome';
import type { Services } from './services';

const STEP = 'recording a command';

const NONE: unknown[] = [];

/**
 * setBindGroup and setImmediates take data, a start and a length. The part that is read is copied, since the page may
 * refill it.
 */
function copyData(copies: unknown[]): void {
  const at = copies.findIndex(isData);
  if (at !== 1 && at !== 2) return;
  const [data, ...range] = copies.slice(at) as [Uint8Array | DataView | ArrayBuffer, unknown?, unknown?];
  const [start = 0, length = Infinity] = range.map((value) =>
    isObject(value) || value === undefined ? undefined : Math.trunc(Number(value)),
  );
  const whole = byteLengthOf(data) === 0 ? new Uint32Array(0) : data;
  const items = whole instanceof DataView ? new Uint8Array(whole.buffer, whole.byteOffset, whole.byteLength) : whole;
  copies[at] = new DataSlice(nameData(data), items.slice(start, start + length));
}

/** Runs an encoder command in full: with a copy of its arguments and, if the budget allows, its stack. */
export class CommandRunner {
  /** For a command on a finished encoder or an ended pass. The browser may refuse that at once, so it needs a scope. */
  private readonly runMisplaced: Runner;
  /**
   * Firefox lets a pass begin inside another, and objects only when one of them ends. The error is moved to the begin.
   */
  private readonly endOverlapped: Runner;

  constructor(readonly services: Services) {
    this.runMisplaced = guarded(services);
    this.endOverlapped = guarded(services, {
      onVerdict({ call }, failure) {
        if (!failure) return;
        const log = call.target!.log!;
        const commands = log.commands();
        const index = firstOverlap(commands);
        if (index >= 0) moveToCommand(failure, { encoder: log.encoder, commands, index });
        services.problems.recordInOrder(failure);
      },
    });
  }

  readonly run: Runner = (method, original, self, args) => {
    let target: Tracked | undefined;
    let copied: Snapshot;
    try {
      target = identify(self);
      copied = snapshot(method, args, keepReal);
    } catch (error) {
      return afterFault(this.services, error, method, original, self, args);
    }
    if (!target) return this.runMisplaced(method, original, self, copied.forwarded);
    return this.runCopied(method, original, self, args, target, copied);
  };

  /** Like `run`, for a caller that has copied the arguments already. */
  runCopied(
    method: Method,
    original: AnyFunction,
    self: unknown,
    args: unknown[],
    target: Tracked,
    copied: Snapshot,
  ): Outcome {
    // An encoder's only event is its finish(), and a pass's its end().
    const isMisplaced = target.events || target.log?.closed;
    if (isMisplaced || (target.log?.overlapped && method.spec.effect === 'end')) {
      const { log } = target;
      const outcome = (isMisplaced ? this.runMisplaced : this.endOverlapped)(method, original, self, copied.forwarded);
      const pass = lookUp(outcome.value);
      if (pass) pass.log = log;
      if (log && !log.closed && !outcome.threw) {
        clearCurrentEncoder();
        fenced(STEP, () => {
          copyData(copied.copies);
          const trace = this.services.model.budget.trace(method);
          trace?.take();
          log.append(method, target, copied.copies, trace, null);
        });
      }
      return outcome;
    }
    method.calls++;
    const outcome = attempt(original, self, copied.forwarded);
    try {
      this.addToLog(method, self, target, copied, outcome, args);
    } catch (error) {
      fault(STEP, error);
    }
    return outcome;
  }

  private addToLog(
    method: Method,
    self: unknown,
    target: Tracked,
    copied: Snapshot,
    outcome: Outcome,
    args: unknown[],
  ): void {
    const { services } = this;
    const { copies, unknownMembers } = copied;
    const { budget } = services.model;
    const { log } = target;
    const trace = (outcome.trace = budget.traceCommand(method, args[0], log));
    if (outcome.threw || unknownMembers) {
      const call = new Call(method, trace, target, mapObjects(copies, keepTracked) as unknown[]);
      if (unknownMembers) services.rules.emitUnknownMembers(call, unknownMembers);
      if (outcome.threw) return noteException(services, call, outcome, args);
    }
    const { creates, effect } = method.spec;
    const pass = creates && isObject(outcome.value) ? track(outcome.value, creates, target.device) : null;
    if (pass) {
      pass.label = cleanLabel((copies[0] as GPUObjectDescriptorBase | undefined)?.label);
      pass.created = new Call(method, trace, target, NONE, roughStamp());
      pass.log = log;
    }
    if (effect === 'end') target.note(new Call(method, trace, target, NONE, roughStamp()));
    if (target.type === 'GPUCommandEncoder' && !creates) markCommand(method, copies);
    if (!log) return;

    if (copies.length > 1) copyData(copies);
    log.append(method, target, copies, trace, pass);
    log.limit = budget.lineWatch.limitFor(log);
    if (effect === 'end' || log.gap) clearCurrentEncoder();
    else setCurrentEncoder(pass ? outcome.value : self, pass ?? target, log);
    outcome.stop = services.pauses.atCommand(method, log, args);
  }
}

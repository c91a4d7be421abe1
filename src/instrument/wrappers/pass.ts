/**
 * Shortcuts for beginning and ending a pass. On a busy page, a pass in the usual order is logged but not tracked in
 * full.
 */
import { LazyTracked } from '../model/lazy-tracked';
import type { Method } from '../model/method';
import { lookUp } from '../model/objects';
import { keepReal, snapshot, type Snapshot } from '../model/snapshot';
import { tag } from '../model/tag';
import { fault, fenced } from '../platform/faults';
import { isObject } from '../platform/realm';
import type { CommandRunner } from './command';
import { clearCurrentEncoder, currentEncoder, setCurrentEncoder } from './current-encoder';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { attempt } from './outcome';

const NONE: unknown[] = [];

const copyDescriptor = (method: Method, args: unknown[]): Snapshot | undefined =>
  fenced('recording a command', () => snapshot(method, args, keepReal));

export const beginPass =
  (inFull: CommandRunner): Runner =>
  (method, original, self, args) => {
    const { budget } = inFull.services.model;
    const encoder = budget.allowsShortcut(method) ? lookUp(self) : undefined;
    const log = encoder?.log;
    if (!log || log.closed || encoder.events || log.length >= log.limit)
      return inFull.run(method, original, self, args);
    let copies = NONE;
    if (args.length > 0) {
      const copied = copyDescriptor(method, args);
      if (!copied) return attempt(original, self, args);
      if (copied.unknownMembers || copied.forwarded !== args)
        return inFull.runCopied(method, original, self, args, encoder, copied);
      copies = copied.copies;
    }
    method.calls++;
    const outcome = attempt(original, self, args);
    if (outcome.threw) return afterException(inFull.services, method, self, outcome.value, args);
    if (!isObject(outcome.value)) return outcome;
    try {
      const label = (copies[0] as GPUObjectDescriptorBase | undefined)?.label;
      const trace = (outcome.trace = method.overBudget ? null : budget.trace(method));
      const pass = new LazyTracked(method, encoder, isObject(label) ? undefined : label, trace);
      tag(outcome.value, pass);
      log.append(method, encoder, copies, trace, pass);
      setCurrentEncoder(outcome.value, pass, log);
    } catch (error) {
      fault('recording a command', error);
    }
    return outcome;
  };

export const endPass =
  (inFull: CommandRunner): Runner =>
  (method, original, self, args) => {
    const { log } = currentEncoder;
    const { budget } = inFull.services.model;
    const pass = self === currentEncoder.target && budget.allowsShortcut(method) ? log?.target : undefined;
    if (!(pass instanceof LazyTracked) || pass.built || log!.overlapped || log!.length >= log!.limit)
      return inFull.run(method, original, self, args);
    method.calls++;
    const outcome = attempt(original, self, args);
    if (outcome.threw) return afterException(inFull.services, method, self, outcome.value, args);
    const trace = (outcome.trace = method.overBudget ? null : budget.trace(method));
    pass.end(method, trace);
    log!.append(method, pass, NONE, trace, null);
    clearCurrentEncoder();
    return outcome;
  };

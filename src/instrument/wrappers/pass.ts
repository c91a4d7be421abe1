/** Past the stack budget, a pass in the usual order gets a place in the log and a sketch. */
import type { Method } from '../calls/method';
import { keepReal, snapshot, type Snapshot } from '../calls/snapshot';
import { cool, heat, hot } from '../encoders/hot';
import { MOST_SLOTS } from '../encoders/log';
import { lookUp } from '../objects';
import { fault, fenced } from '../platform/faults';
import { isObject } from '../platform/realm';
import { Sketch } from '../sketch';
import { runCommand, runCopied } from './command';
import type { Runner } from './detailed';
import { afterException, attempt } from './outcome';

const NONE: unknown[] = [];

const copyDescriptor = (method: Method, args: unknown[]): Snapshot | undefined =>
  fenced('recording a command', () => snapshot(method, args, keepReal));

export const beginPass: Runner = (method, original, self, args) => {
  const encoder = method.lean ? lookUp(self) : undefined;
  const log = encoder?.log;
  if (!log || log.closed || encoder.events || log.length >= MOST_SLOTS) return runCommand(method, original, self, args);
  let copies = NONE;
  if (args.length > 0) {
    const copied = copyDescriptor(method, args);
    if (!copied) return attempt(original, self, args);
    if (copied.strays || copied.forwarded !== args) return runCopied(method, original, self, args, encoder, copied);
    copies = copied.copies;
  }
  method.calls++;
  const outcome = attempt(original, self, args);
  if (outcome.threw) return afterException(method, self, outcome.value, args);
  if (!isObject(outcome.value)) return outcome;
  try {
    const label = (copies[0] as GPUObjectDescriptorBase | undefined)?.label;
    const pass = new Sketch(outcome.value, method, encoder, NONE, isObject(label) ? undefined : label);
    log.append(method, encoder, copies, null, pass);
    heat(outcome.value, pass, log);
  } catch (error) {
    fault('recording a command', error);
  }
  return outcome;
};

export const endPass: Runner = (method, original, self, args) => {
  const { log } = hot;
  const pass = method.lean && self === hot.target ? log?.target : undefined;
  if (!(pass instanceof Sketch) || pass.record || log!.overlapped) return runCommand(method, original, self, args);
  method.calls++;
  const outcome = attempt(original, self, args);
  if (outcome.threw) return afterException(method, self, outcome.value, args);
  pass.end(method);
  log!.append(method, pass, NONE, null, null);
  cool();
  return outcome;
};

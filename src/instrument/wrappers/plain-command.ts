/**
 * Commands such as draw and setBindGroup, of which a frame can hold tens of thousands. On a busy page, all that is
 * left is to append to the log and call the browser.
 */
import { ARITY, type CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import { lookUp } from '../model/objects';
import { isObject } from '../platform/realm';
import { PLAIN } from '../spec/shapes';
import type { CommandRunner } from './command';
import { currentEncoder, switchEncoder } from './current-encoder';
import { detailed, type Wrap } from './detailed';
import { copyTypedOffsets, readOffsets } from './dynamic-offsets';
import { afterException } from './exceptions';
import { attempt, type Outcome } from './outcome';
import { NAMED, quick, type Named } from './quick';

const DONE: Outcome = { value: undefined, threw: false, stop: null, trace: null };

const isNumber = (value: unknown): boolean => typeof value === 'number';

/** How many arguments a call can have and still be logged as they are. */
function plainArguments(method: Method): number {
  const first = method.parameters(0).findIndex(({ name, shape }) => shape !== PLAIN || name === 'data');
  return first < 0 ? NAMED : first;
}

const plainCommand =
  (inFull: CommandRunner): Wrap =>
  (method, original, patch) => {
    const most = plainArguments(method);
    const takesOffsets = method.key === 'setBindGroup';
    const code = method.id * ARITY;
    const { budget } = inFull.services.model;

    function runInFull(self: unknown, count: number, ...named: Named): Outcome {
      const given = named.slice(0, count);
      return patch.active ? inFull.run(method, original, self, given) : attempt(original, self, given);
    }

    function addStack(log: CommandLog, firstArgument: unknown): void {
      const trace = budget.traceCommand(method, firstArgument);
      if (!trace) return;
      trace.take();
      log.addTrace(trace);
    }

    function append(
      log: CommandLog,
      count: number,
      a: unknown,
      b: unknown,
      c: unknown,
      d: unknown,
      e: unknown,
      f: unknown,
    ): void {
      if (!method.overBudget || (method.watchedArgument !== null && a === method.watchedArgument)) addStack(log, a);
      const { data, length } = log;
      data[length] = code + count;
      if (count > 0) data[length + 1] = a;
      if (count > 1) data[length + 2] = b;
      if (count > 2) data[length + 3] = c;
      if (count > 3) data[length + 4] = d;
      if (count > 4) data[length + 5] = e;
      if (count > 5) data[length + 6] = f;
      log.length = length + 1 + count;
      method.calls++;
    }

    /** The page may refill its offsets, so they are copied. The browser gets the copy of a list, which is read only once. */
    function withOffsets(
      log: CommandLog,
      self: unknown,
      count: number,
      a: unknown,
      b: unknown,
      c: unknown,
      d: unknown,
      e: unknown,
      f: unknown,
    ): Outcome | null {
      const typed = copyTypedOffsets(count, c, d, e);
      if (typed !== null) {
        append(log, count, a, b, typed, d, e, f);
        return null;
      }
      let list: unknown[] | null = null;
      try {
        if (count === 3 && typeof a === 'number' && isObject(b)) list = readOffsets(c);
      } catch (error) {
        method.calls++;
        return afterException(inFull.services, method, self, error, [a, b, c]);
      }
      if (!list?.every(isNumber) || self !== currentEncoder.target)
        return runInFull(self, count, a, b, list ?? c, d, e, f);
      append(log, count, a, b, list, d, e, f);
      try {
        original.call(self, a, b, list);
        return DONE;
      } catch (error) {
        return recover(error, self, count, a, b, list, d, e, f);
      }
    }

    function recover(error: unknown, self: unknown, count: number, ...named: Named): Outcome {
      lookUp(self)?.log?.takeBack(code + count);
      return afterException(inFull.services, method, self, error, named.slice(0, count));
    }

    return quick(original, {
      enter(self, count, a, b, c, d, e, f) {
        let log: CommandLog | null = null;
        if ((method.overBudget || budget.allowsShortcut(method)) && patch.active)
          log = self === currentEncoder.target ? currentEncoder.log : switchEncoder(self);
        if (log === null || log.length >= log.limit) return runInFull(self, count, a, b, c, d, e, f);
        if (count > most)
          return takesOffsets
            ? withOffsets(log, self, count, a, b, c, d, e, f)
            : runInFull(self, count, a, b, c, d, e, f);
        append(log, count, a, b, c, d, e, f);
        return null;
      },
      recover,
    });
  };

/**
 * Picks a command's wrapper. A method that the IDL does not know gets the general one, which passes on any number of
 * arguments.
 */
export const command =
  (inFull: CommandRunner): Wrap =>
  (method, original, patch) => {
    const { effect } = method.spec;
    const isPlain =
      effect === 'push' ||
      effect === 'pop' ||
      (!effect && method.parameters(0).length > 0 && method.parameters(Infinity).length <= NAMED);
    return (isPlain ? plainCommand(inFull) : detailed(inFull.run))(method, original, patch);
  };

/**
 * Commands such as draw and setBindGroup, of which a frame can hold tens of thousands. On a busy page, all that is left is
 * to append to the log and call the browser.
 */
import { ARITY, type CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import { lookUp } from '../model/objects';
import { PLAIN } from '../spec/shapes';
import type { CommandRunner } from './command';
import { currentEncoder, switchEncoder } from './current-encoder';
import { detailed, type Wrap } from './detailed';
import { copyTypedOffsets } from './dynamic-offsets';
import { afterException } from './exceptions';
import { attempt, type Outcome } from './outcome';
import { NAMED, quick, type Named } from './quick';
import { readList } from './read-list';

const DONE: Outcome = { value: undefined, threw: false, stop: null, trace: null };

/** How many arguments a call can have and still be logged as they are. */
function plainArguments(method: Method): number {
  const first = method.parameters(0).findIndex(({ name, shape }) => shape !== PLAIN || name === 'data');
  return first < 0 ? NAMED : first;
}

const plainCommand =
  (inFull: CommandRunner): Wrap =>
  (method, original, patch) => {
    const { budget } = inFull.services.model;
    const code = method.id * ARITY;
    const most = plainArguments(method);
    const takesOffsets = method.key === 'setBindGroup';
    const takesBundles = method.key === 'executeBundles';
    const takesList = takesOffsets || takesBundles || method.key === 'setBlendConstant';

    function runInFull(self: unknown, count: number, ...named: Named): Outcome {
      const given = named.slice(0, count);
      return patch.active ? inFull.run(method, original, self, given) : attempt(original, self, given);
    }

    function recover(error: unknown, self: unknown, count: number, ...named: Named): Outcome {
      lookUp(self)?.log?.takeBack(code + count);
      return afterException(inFull.services, method, self, error, named.slice(0, count));
    }

    function addStack(log: CommandLog, firstArgument: unknown): void {
      if (method.overBudget && firstArgument !== method.watchedArgument) return;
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
    ): null {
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
      return null;
    }

    /** For a call whose last argument is a list, which the page may refill. The log and the browser get our copy. */
    function withList(
      log: CommandLog,
      self: unknown,
      count: number,
      a: unknown,
      b: unknown,
      c: unknown,
      d: unknown,
      e: unknown,
      f: unknown,
    ): Outcome {
      let list: unknown[] | null;
      try {
        list = readList(takesOffsets ? c : a, takesBundles);
      } catch (error) {
        method.calls++;
        return afterException(inFull.services, method, self, error, [a, b, c].slice(0, count));
      }
      if (takesOffsets) c = list ?? c;
      else a = list ?? a;
      // A getter may have made calls of its own.
      if (!list || self !== currentEncoder.target) return runInFull(self, count, a, b, c, d, e, f);
      addStack(log, a);
      append(log, count, a, b, c, d, e, f);
      try {
        if (takesOffsets) original.call(self, a, b, c);
        else original.call(self, a);
        return DONE;
      } catch (error) {
        return recover(error, self, count, a, b, c, d, e, f);
      }
    }

    function enterSlowly(
      self: unknown,
      count: number,
      a: unknown,
      b: unknown,
      c: unknown,
      d: unknown,
      e: unknown,
      f: unknown,
    ): Outcome | null {
      let log: CommandLog | null = null;
      if (budget.allowsShortcut(method) && patch.active)
        log = self === currentEncoder.target ? currentEncoder.log : switchEncoder(self);
      if (log === null || log.length >= log.limit) return runInFull(self, count, a, b, c, d, e, f);
      const third = count <= most ? c : takesOffsets ? copyTypedOffsets(count, c, d, e) : null;
      if (count <= most || third !== null) {
        addStack(log, a);
        return append(log, count, a, b, third, d, e, f);
      }
      if (takesList && count === most + 1) return withList(log, self, count, a, b, c, d, e, f);
      return runInFull(self, count, a, b, c, d, e, f);
    }

    return quick(original, {
      // Keep it short, so that it is inlined. A change of mode clears the current encoder.
      enter(self, count, a, b, c, d, e, f) {
        const { log, target } = currentEncoder;
        const needsNoStack = method.overBudget && a !== method.watchedArgument;
        return needsNoStack && self === target && count <= most && log !== null && log.length < log.limit
          ? append(log, count, a, b, c, d, e, f)
          : enterSlowly(self, count, a, b, c, d, e, f);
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
    const isKnown = method.spec.effect !== undefined || method.parameters(0).length > 0;
    const isPlain = isKnown && method.parameters(Infinity).length <= NAMED;
    return (isPlain ? plainCommand(inFull) : detailed(inFull.run))(method, original, patch);
  };

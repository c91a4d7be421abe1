/**
 * Commands such as draw and setBindGroup, of which a frame can hold tens of thousands. On a busy page, all that is left is
 * to append to the log and call the browser.
 */
import { fillsBuffer, markCommand } from '../contents/fill-marks';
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
    const fills = fillsBuffer(method);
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
      const trace = budget.traceCommand(method, firstArgument);
      if (!trace) return;
      trace.take();
      log.addTrace(trace);
    }

    /** The wrapper would pass on the page's list, which must be read only once. */
    function callWithCopy(self: unknown, a: unknown, b: unknown, c: unknown): Outcome {
      try {
        if (takesOffsets) original.call(self, a, b, c);
        else original.call(self, a);
        return DONE;
      } catch (error) {
        return recover(error, self, most + 1, a, b, c, undefined, undefined, undefined);
      }
    }

    return quick(original, {
      // One long function on purpose. V8 leaves it out of the wrapper, which it can then inline into the page's loop.
      enter(self, count, a, b, c, d, e, f) {
        let log: CommandLog | null = null;
        if ((method.overBudget || budget.allowsShortcut(method)) && patch.active)
          log = self === currentEncoder.target ? currentEncoder.log : switchEncoder(self);
        if (log === null || log.length >= log.limit) return runInFull(self, count, a, b, c, d, e, f);

        // The page may refill a list or its offsets, so the log gets a copy.
        let list: unknown[] | null = null;
        const typed = count > most && takesOffsets ? copyTypedOffsets(count, c, d, e) : null;
        if (typed !== null) {
          c = typed;
        } else if (count > most) {
          try {
            if (takesList && count === most + 1) list = readList(takesOffsets ? c : a, takesBundles);
          } catch (error) {
            method.calls++;
            return afterException(inFull.services, method, self, error, [a, b, c].slice(0, count));
          }
          if (takesOffsets) c = list ?? c;
          else a = list ?? a;
          // A getter may have made calls of its own.
          if (!list || self !== currentEncoder.target) return runInFull(self, count, a, b, c, d, e, f);
        }

        if (!method.overBudget || (method.watchedArgument !== null && a === method.watchedArgument)) addStack(log, a);
        if (fills) markCommand(method, [a, b, c, d]);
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
        return list && callWithCopy(self, a, b, c);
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

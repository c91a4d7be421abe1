import type { Method } from '../model/method';
import { currentEncoder } from './current-encoder';
import { ARITY, MOST_SLOTS } from '../model/command-log';
import { PLAIN } from '../spec/shapes';
import { Reflect } from '../platform/builtins';
import type { CommandRunner } from './command';
import { detailed, type Wrap } from './detailed';
import { afterException } from './exceptions';
import { returnToPage, type Outcome } from './outcome';

/** How many parameters the fast wrapper has. `setViewport` has this many, which is the most. */
const NAMED = 6;

/** How many arguments a call can have and still be logged as they are. */
function plainArguments(method: Method): number {
  const first = method.parameters(0).findIndex(({ name, shape }) => shape !== PLAIN || name === 'data');
  return first < 0 ? NAMED : first;
}

/**
 * The wrapper of commands such as draw and setBindGroup, of which a frame can hold tens of thousands.
 * Once the stack budget is spent, all that is left is to call the browser
 * and append to the log. The parameters have names, since Firefox would allocate `arguments` or an array on each call.
 */
const plainCommand =
  (inFull: CommandRunner): Wrap =>
  (method, original, patch) => {
    const most = plainArguments(method);
    const code = method.id * ARITY;
    return {
      wrapper(this: unknown, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): unknown {
        let outcome: Outcome;
        const count = arguments.length;
        const { log } = currentEncoder;
        const needsNoStack = method.overBudget && (method.watchedArgument === null || a !== method.watchedArgument);
        if (
          this === currentEncoder.target &&
          needsNoStack &&
          count <= most &&
          log !== null &&
          log.length < MOST_SLOTS
        ) {
          try {
            if (count === 1) original.call(this, a);
            else if (count === 2) original.call(this, a, b);
            else if (count === 3) original.call(this, a, b, c);
            else if (count === 4) original.call(this, a, b, c, d);
            else if (count === 5) original.call(this, a, b, c, d, e);
            else if (count === 6) original.call(this, a, b, c, d, e, f);
            else original.call(this);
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
            return undefined;
          } catch (error) {
            outcome = afterException(inFull.services, method, this, error, [a, b, c, d, e, f].slice(0, count));
          }
        } else {
          const given = [a, b, c, d, e, f].slice(0, count);
          if (!patch.active) return Reflect.apply(original, this, given);
          outcome = inFull.run(method, original, this, given);
        }
        if (outcome.stop) {
          const { call, args, why } = outcome.stop;
          /*! WebGPU Errors stopped in `call`, made with `args`; `why` has the reason. Your code is the next frame. */
          debugger;
        }
        return returnToPage(outcome);
      },
    }.wrapper;
  };

/**
 * Picks a command's wrapper. A method that the IDL does not know gets the general one, which passes on any number of
 * arguments.
 */
export const command =
  (inFull: CommandRunner): Wrap =>
  (method, original, patch) => {
    const isPlain =
      !method.spec.effect && method.parameters(0).length > 0 && method.parameters(Infinity).length <= NAMED;
    return (isPlain ? plainCommand(inFull) : detailed(inFull.run))(method, original, patch);
  };

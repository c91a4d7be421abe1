import type { Method } from '../calls/method';
import { hot } from '../encoders/hot';
import { ARITY, MOST_SLOTS } from '../encoders/log';
import { PLAIN } from '../idl/shapes';
import { Reflect } from '../platform/builtins';
import { runCommand } from './command';
import { detailed, type Wrap } from './detailed';
import { afterException, deliver, type Outcome } from './outcome';

/** As many as `setViewport` has, which is the most. */
const NAMED = 6;

/** How many arguments a call can have and still be logged as they are. */
function plainArguments(method: Method): number {
  const first = method.parameters(0).findIndex(({ name, shape }) => shape !== PLAIN || name === 'data');
  return first < 0 ? NAMED : first;
}

/**
 * A frame can hold tens of thousands of these. Once the stack budget is spent, all that is left is to call the browser
 * and append to the log. The parameters have names, since Firefox would allocate `arguments` or an array on each call.
 */
const plainCommand: Wrap = (method, original, patch) => {
  const most = plainArguments(method);
  const code = method.id * ARITY;
  return {
    wrapper(this: unknown, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): unknown {
      let outcome: Outcome;
      const count = arguments.length;
      const { log } = hot;
      const lean = method.lean && (method.forSuspects === 0 || a !== method.suspect);
      if (this === hot.target && lean && count <= most && log !== null && log.length < MOST_SLOTS) {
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
          outcome = afterException(method, this, error, [a, b, c, d, e, f].slice(0, count));
        }
      } else {
        const given = [a, b, c, d, e, f].slice(0, count);
        if (!patch.active) return Reflect.apply(original, this, given);
        outcome = runCommand(method, original, this, given);
      }
      if (outcome.stop) {
        const { call, args, why } = outcome.stop;
        /** WebGPU Errors stopped in `call`, made with `args`; `why` has the reason. Your code is the next frame. */
        debugger;
      }
      return deliver(outcome);
    },
  }.wrapper;
};

/** The IDL has no parameters for a method that a later browser has added, so that one is passed all its arguments. */
export const command: Wrap = (method, original, patch) => {
  const isPlain = !method.spec.effect && method.parameters(0).length > 0 && method.parameters(Infinity).length <= NAMED;
  return (isPlain ? plainCommand : detailed(runCommand))(method, original, patch);
};

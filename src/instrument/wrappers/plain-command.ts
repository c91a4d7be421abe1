/**
 * Commands such as draw and setBindGroup, of which a frame can hold tens of thousands. Once the stack budget is spent,
 * all that is left is to append to the log and call the browser.
 */
import { ARITY, type CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import { lookUp } from '../model/objects';
import { PLAIN } from '../spec/shapes';
import type { CommandRunner } from './command';
import { currentEncoder, switchEncoder } from './current-encoder';
import { detailed, type Wrap } from './detailed';
import { copyOffsets } from './dynamic-offsets';
import { afterException } from './exceptions';
import { attempt } from './outcome';
import { NAMED, quick } from './quick';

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
    return quick(original, {
      enter(self, count, a, b, c, d, e, f) {
        const needsNoStack = method.overBudget && (method.watchedArgument === null || a !== method.watchedArgument);
        let log: CommandLog | null = null;
        if (needsNoStack && patch.active)
          log = self === currentEncoder.target ? currentEncoder.log : switchEncoder(self);
        if (log !== null && log.length < log.limit) {
          const third = count <= most ? c : takesOffsets ? copyOffsets(count, c, d, e) : null;
          if (count <= most || third !== null) {
            const { data, length } = log;
            data[length] = code + count;
            if (count > 0) data[length + 1] = a;
            if (count > 1) data[length + 2] = b;
            if (count > 2) data[length + 3] = third;
            if (count > 3) data[length + 4] = d;
            if (count > 4) data[length + 5] = e;
            if (count > 5) data[length + 6] = f;
            log.length = length + 1 + count;
            method.calls++;
            return null;
          }
        }
        const given = [a, b, c, d, e, f].slice(0, count);
        return patch.active ? inFull.run(method, original, self, given) : attempt(original, self, given);
      },
      recover(error, self, count, ...named) {
        lookUp(self)?.log?.takeBack(code + count);
        return afterException(inFull.services, method, self, error, named.slice(0, count));
      },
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

/**
 * Finds the command that made a finish() fail, by encoding prefixes of the log on scratch encoders that are never
 * submitted.
 */
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { objectsOf, type Command } from '../model/command';
import { EncoderState } from '../model/encoder-state';
import { unlessCannotAsk } from '../platform/natives';
import type { Tracked } from '../model/objects';
import { Array, Math, Set } from '../platform/builtins';
import { all } from '../platform/promises';
import type { PrivateScopes } from '../model/private-scopes';
import { headline, sameErrorAs } from './same-error';
import { onSpareDevice } from './spare-device';
import { Twins } from './twins';

/** Prefixes tried at once. Each round is a trip to the GPU process, and each prefix is encoded in full. */
const fanOut = (commands: number): number => (commands <= 200 ? 8 : 2);

/** The browser's error for `commands`, with whatever they leave open closed unless `asIs`. */
export async function replay(
  scopes: PrivateScopes,
  twins: Twins,
  encoder: Tracked,
  commands: Command[],
  asIs = false,
): Promise<GPUError | null> {
  let verdict!: Promise<GPUError | null>;
  // A misused pass raises an error at once. The outer scopes take that one, so that it is not mistaken for that of
  // finish().
  void scopes.inPrivateScopes(() => {
    const run = twins.encode(encoder, commands);
    const open = asIs ? [] : new EncoderState(encoder, commands).advanceTo(commands.length).openLevels();
    for (const { target, begun, groups, query } of open.reverse()) {
      if (query) run(target, 'endOcclusionQuery');
      groups.forEach(() => run(target, 'popDebugGroup'));
      if (begun) run(target, 'end');
    }
    verdict = scopes.inPrivateScopes(() => run(encoder, 'finish'));
  });
  return await verdict;
}

/**
 * For each count, whether the first that many commands fail as the original did. One more than there are means the log
 * left unclosed.
 */
type Fails = (counts: number[]) => Promise<boolean[]>;

/**
 * Whether `count` commands fail and one fewer do not. Both are replayed in one task, so that nothing is destroyed in
 * between.
 */
async function isShortest(fails: Fails, count: number): Promise<boolean> {
  const [shorter, exact] = await fails([Math.max(0, count - 1), count]);
  return exact! && (count === 0 || !shorter);
}

async function shortestFailing(fails: Fails, total: number): Promise<number | null> {
  let passing = -1;
  let failing = total + 1;
  while (failing - passing > 1) {
    const parts = Math.min(fanOut(total), failing - passing);
    const counts = Array.from(
      { length: parts - 1 },
      (_, part) => passing + Math.floor(((failing - passing) * (part + 1)) / parts),
    );
    const first = (await fails(counts)).indexOf(true);
    if (first >= 0) failing = counts[first]!;
    passing = (first < 0 ? counts.at(-1) : counts[first - 1]) ?? passing;
  }
  return (await isShortest(fails, failing)) ? failing : null;
}

/** One failed finish(). Its methods give the index of a command, or `commands.length` for what was still open. */
export class FailedEncoder {
  private involved?: Tracked[];
  private sameError?: ReturnType<typeof sameErrorAs>;

  constructor(
    private readonly device: TrackedDevice,
    private readonly finish: Call,
    private readonly commands: Command[],
    private readonly message: string,
  ) {}

  /** The first of these guesses that the browser confirms. It costs two replays a guess. */
  confirm(guesses: number[]): Promise<number | undefined> {
    return this.onOwnDevice(async (fails) => {
      for (const index of guesses) if (await isShortest(fails, index + 1)) return index;
      return undefined;
    });
  }

  /** Undefined when no replay fails in the same way. */
  async search(): Promise<number | undefined> {
    const search = async (fails: Fails): Promise<number | undefined> => {
      const count = await shortestFailing(fails, this.commands.length);
      // An empty prefix that fails means that the encoder itself is invalid.
      return count === null ? undefined : count === 0 ? this.commands.length : count - 1;
    };
    const index = await this.onOwnDevice(search);
    if (index !== undefined || !this.device.gone) return index;
    try {
      return await onSpareDevice(this.device, async (scopes, twins) => {
        void scopes.inPrivateScopes(() => {
          for (const object of this.objects)
            if (!object.type.endsWith('Encoder') && twins.needsTwin(object)) twins.resolve(object);
          twins.destroyGoneBy(this.finish.time);
        });
        return await search(this.failsOn(scopes, twins));
      });
    } catch (error) {
      return unlessCannotAsk(error);
    }
  }

  private get objects(): Tracked[] {
    return (this.involved ??= [
      ...new Set(this.commands.flatMap((command) => [command.target, ...objectsOf(command)])),
    ]);
  }

  /**
   * Whether a replay gave the page's error. An identical first line settles that without a look at thousands of labels.
   */
  private same(error: GPUError | null): boolean {
    if (!error || headline(error.message) === headline(this.message)) return error !== null;
    return (this.sameError ??= sameErrorAs(this.message, [this.finish.target!, ...this.objects]))(error.message);
  }

  private async onOwnDevice(ask: (fails: Fails) => Promise<number | undefined>): Promise<number | undefined> {
    const { device, finish } = this;
    // Firefox refuses to encode with a resource that has been destroyed since, as a canvas texture is after its frame.
    const goneSince = (resource: Tracked): boolean =>
      (resource.fromCanvas || resource.destroyed !== null) && !resource.destroyedBefore(finish.time);
    for (const outdated of [undefined, goneSince]) {
      const twins = new Twins(device, outdated);
      if (device.gone || (outdated && !this.objects.some((object) => twins.needsTwin(object)))) break;
      try {
        const index = await ask(this.failsOn(device, twins));
        if (index !== undefined) return index;
      } catch (error) {
        unlessCannotAsk(error);
      } finally {
        twins.destroy();
      }
    }
    return undefined;
  }

  private failsOn(scopes: PrivateScopes, twins: Twins): Fails {
    const { commands, finish } = this;
    const ask = (count: number): Promise<GPUError | null> =>
      replay(scopes, twins, finish.target!, commands.slice(0, count), count > commands.length);
    return async (counts) => (await all(counts.map(ask))).map((error) => this.same(error));
  }
}

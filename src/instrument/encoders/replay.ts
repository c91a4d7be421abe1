import type { Call } from '../calls/call';
import { keepReal, mapObjects, type Keep } from '../calls/snapshot';
import type { DeviceState } from '../devices';
import { nativesOf } from '../natives';
import { identify, type Tracked } from '../objects';
import type { Command } from './log';
import { openLevels } from './structure';
import { Twins } from './twins';

/** Prefixes tried at once. Each round is a trip to the GPU process, and each prefix is encoded in full. */
const fanOut = (commands: number): number => (commands <= 200 ? 8 : 2);

/** Browsers append context, such as the open debug groups, which a prefix changes. */
const headline = (message: string): string => message.split('\n', 1)[0]!;

/** Encodes prefixes of a log on scratch encoders, which are never submitted. */
class Replay {
  constructor(
    private readonly state: DeviceState,
    private readonly finish: Call,
    private readonly commands: Command[],
    private readonly swap: Keep,
  ) {}

  /** The browser's error for the first `count` commands, with whatever they leave open closed; past the end, as is. */
  async ask(count: number): Promise<string | null> {
    let verdict!: Promise<GPUError | null>;
    // A misused pass raises its error at once, which must not stand in for that of finish().
    void this.state.privately(() => {
      const finish = this.encode(count);
      verdict = this.state.privately(finish);
    });
    return (await verdict)?.message ?? null;
  }

  private encode(count: number): () => void {
    const encoder = this.finish.target!;
    const { method, args } = encoder.created!;
    const descriptor = { ...(args[0] as object), label: encoder.label };
    const scratch = new Map<Tracked, unknown>();
    scratch.set(encoder, nativesOf('GPUDevice')[method.key]!.call(this.state.device, descriptor));
    const run = (target: Tracked, key: string, values: unknown[] = []): unknown =>
      nativesOf(target.type)[key]!.apply(scratch.get(target), values);

    for (const { target, method, args, result } of this.commands.slice(0, count)) {
      const made = run(target, method.key, this.swap === keepReal ? args : (mapObjects(args, this.swap) as unknown[]));
      if (result) scratch.set(result, made);
    }
    if (count <= this.commands.length) {
      for (const { target, begun, groups, query } of openLevels(encoder, this.commands, count).reverse()) {
        if (query) run(target, 'endOcclusionQuery');
        groups.forEach(() => run(target, 'popDebugGroup'));
        if (begun) run(target, 'end');
      }
    }
    return () => run(encoder, 'finish');
  }
}

/** The shortest prefix that fails with the same error, or null when the replay does not fail as the original did. */
async function search(
  replay: Replay,
  total: number,
  same: (message: string | null) => boolean,
  hint?: number,
): Promise<number | null> {
  const fails = async (counts: number[]): Promise<boolean[]> =>
    (await Promise.all(counts.map((count) => replay.ask(count)))).map(same);
  // Both halves are asked in one task, so that nothing can be destroyed in between.
  const confirmed = async (count: number): Promise<boolean> => {
    const [shorter, exact] = await fails([Math.max(0, count - 1), count]);
    return exact! && (count === 0 || !shorter);
  };
  if (hint !== undefined && hint <= total + 1 && (await confirmed(hint))) return hint;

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
  return (await confirmed(failing)) ? failing : null;
}

/** Every label that the objects of a log have, or had when they were made. */
function labelsIn(finish: Call, commands: Command[]): string[] {
  const objects = new Set<Tracked>([finish.target!]);
  const add = (tracked: Tracked | undefined): void => {
    if (!tracked || objects.has(tracked)) return;
    objects.add(tracked);
    tracked.created?.inputs.forEach(add);
  };
  for (const command of commands) {
    add(command.target);
    mapObjects(command.args, (object) => add(identify(object)));
  }
  return [...objects].map((object) => object.label).filter((label) => /["'\n]/.test(label));
}

/**
 * Finds the command that made `finish` fail with `message`. Gives its index; `commands.length` when the fault is
 * what finish() found still open; null when no replay fails in the same way. `hint` is an index to try first.
 */
export async function locate(
  state: DeviceState,
  finish: Call,
  commands: Command[],
  message: string,
  hint?: number,
): Promise<number | null> {
  // The page may have changed a label since, so quoted text is not compared.
  const awkward = labelsIn(finish, commands);
  const essence = (text: string): string =>
    headline(awkward.reduce((rest, label) => rest.replaceAll(label, ''), text)).replace(
      / ?("+[^"]*"+|'[^']*'|\(unlabeled[^)]*\))/g,
      '',
    );
  const wanted = essence(message);
  const same = (other: string | null): boolean => other !== null && essence(other) === wanted;

  // Firefox refuses to encode with a resource that has been destroyed since, as a canvas texture is after its frame.
  const twins = new Twins(
    state,
    (resource) => (resource.fromCanvas || resource.destroyed !== null) && !resource.destroyedBefore(finish.time),
  );
  try {
    for (const swap of [keepReal, twins.swap]) {
      const replay = new Replay(state, finish, commands, swap);
      const count = await search(replay, commands.length, same, hint === undefined ? hint : hint + 1).catch(() => null);
      // An empty prefix that fails means that the encoder itself is invalid.
      if (count !== null) return count === 0 ? commands.length : count - 1;
    }
    return null;
  } finally {
    twins.destroy();
  }
}

/** What is open and what is bound at each command of an encoder, from one forward walk over its log. */
import { Map, Number, Set } from '../platform/builtins';
import { perObject } from '../platform/per-object';
import { isObject } from '../platform/realm';
import type { Slot } from '../spec/methods';
import type { Command, CommandPlace } from './command';
import type { Tracked } from './objects';

/** What is open on one encoder or pass. */
export interface Level {
  target: Tracked;
  /** The command that began the pass; null for the encoder. */
  begun: Command | null;
  /** The pushDebugGroup commands that have not been popped, outermost first. */
  groups: Command[];
  query: Command | null;
}

/** The command that last set or cleared one piece of state. */
export interface StateChange {
  /** Such as `bind group 0`. */
  name: string;
  /** Null for executeBundles, which clears every slot. */
  slot: Slot | null;
  /** Which bind group or vertex buffer; 0 for the other slots. */
  index: number;
  command: Command;
  cleared: boolean;
}

/** The state of one pass or bundle encoder. Commands are given by their positions in the log. */
interface Bindings {
  begun: Command | null;
  slots: Map<Slot, Map<number, number>>;
  /** The latest executeBundles, or -1. */
  clearedAt: number;
  /** The latest command of each other method, such as setViewport. executeBundles does not clear these. */
  others: Map<string, Command>;
}

/** An object is not converted, since that would run the page's code. */
const indexOf = ({ method, args: [first] }: Command): number =>
  !method.spec.indexed ? 0 : isObject(first) ? NaN : Number(first);

/** The state just before `commands[position]`. It only moves forward, so visiting every command takes linear time. */
export class EncoderState {
  position = 0;
  private readonly levels = new Map<Tracked, Level>();
  /** A pass stays here after its end, for a command that is wrongly called on it then. */
  private readonly bindings = new Map<Tracked, Bindings>();

  constructor(
    encoder: Tracked,
    private readonly commands: readonly Command[],
  ) {
    this.levels.set(encoder, { target: encoder, begun: null, groups: [], query: null });
  }

  advanceTo(position: number): this {
    for (; this.position < position; this.position++) {
      const command = this.commands[this.position]!;
      if (command.method.spec.effect) this.nest(command);
      this.bind(command);
    }
    return this;
  }

  /** The encoder, then each pass that has not ended. They change when the state advances. */
  openLevels(): Level[] {
    return [...this.levels.values()];
  }

  /** The command that began a pass. */
  begunBy(pass: Tracked): Command | null {
    return this.bindings.get(pass)?.begun ?? null;
  }

  /** The latest call of a method such as `setViewport` on a pass. */
  latest(pass: Tracked, key: string): Command | undefined {
    return this.bindings.get(pass)?.others.get(key);
  }

  /** For a draw or dispatch at the present position: the commands whose state it depends on, latest first. */
  inForce(): StateChange[] {
    const next = this.commands[this.position];
    const reads = next?.method.spec.reads;
    const bindings = reads && this.bindings.get(next.target);
    if (!bindings) return [];
    const positions: number[] = bindings.clearedAt < 0 ? [] : [bindings.clearedAt];
    for (const slot of reads) for (const at of bindings.slots.get(slot)?.values() ?? []) positions.push(at);
    return positions.sort((a, b) => b - a).map((at) => changeOf(this.commands[at]!));
  }

  private nest(command: Command): void {
    const { levels } = this;
    const level = levels.get(command.target);
    if (!level) return;
    const { effect } = command.method.spec;
    if (command.result) levels.set(command.result, { target: command.result, begun: command, groups: [], query: null });
    else if (effect === 'end') levels.delete(command.target);
    else if (effect === 'push') level.groups.push(command);
    else if (effect === 'pop') level.groups.pop();
    else if (effect === 'open-query') level.query = command;
    else if (effect === 'close-query') level.query = null;
  }

  private bind(command: Command): void {
    const { sets, reads, effect } = command.method.spec;
    if (reads) return;
    const bindings = this.bindingsOf(command.result ?? command.target);
    if (command.result) {
      bindings.begun = command;
    } else if (sets) {
      const slot = bindings.slots.get(sets) ?? bindings.slots.set(sets, new Map()).get(sets)!;
      slot.set(indexOf(command), this.position);
    } else if (effect === 'reset') {
      bindings.slots.clear();
      bindings.clearedAt = this.position;
    } else if (!effect) {
      bindings.others.set(command.method.key, command);
    }
  }

  private bindingsOf(target: Tracked): Bindings {
    let bindings = this.bindings.get(target);
    if (!bindings)
      this.bindings.set(target, (bindings = { begun: null, slots: new Map(), clearedAt: -1, others: new Map() }));
    return bindings;
  }
}

function changeOf(command: Command): StateChange {
  const { sets, indexed } = command.method.spec;
  if (!sets) return { name: 'pass state', slot: null, index: 0, command, cleared: true };
  const index = indexOf(command);
  return {
    name: indexed ? `${sets} ${index}` : sets,
    slot: sets,
    index,
    command,
    cleared: indexed === true && !command.args[1],
  };
}

const walkOver = perObject<Command[], { state?: EncoderState }>(() => ({}));

/**
 * The state at a place. The walk is kept with the log, so asking again about this place or a later one continues it.
 */
export function stateAt({ encoder, commands, index }: CommandPlace): EncoderState {
  const walk = walkOver(commands);
  if (!walk.state || walk.state.position > index) walk.state = new EncoderState(encoder, commands);
  return walk.state.advanceTo(index);
}

/** The latest command before a place that passes the test. */
export function lastBefore(
  { commands, index }: CommandPlace,
  test: (command: Command) => boolean,
): Command | undefined {
  for (let at = index - 1; at >= 0; at--) if (test(commands[at]!)) return commands[at];
  return undefined;
}

/**
 * The indexes of the commands that make up the state at a place, and of the one there: all that is open or in force, and
 * the end() of a pass that is used after it.
 */
export function outlineOf(place: CommandPlace): number[] {
  const { commands, index } = place;
  const own = commands[index];
  const state = stateAt(place);
  const levels = state.openLevels();
  const hasEnded = own && !levels.some(({ target }) => target === own.target);
  const outline = new Set([
    ...levels.flatMap(({ begun, groups, query }) => [begun, ...groups, query]),
    ...state.inForce().map(({ command }) => command),
    hasEnded && lastBefore(place, ({ target, method }) => target === own.target && method.spec.effect === 'end'),
    own,
  ]);
  const indexes = [...outline].map((command) => (command ? commands.lastIndexOf(command, index) : -1));
  return indexes.filter((at) => at >= 0).sort((a, b) => a - b);
}

/** The index of the first pass that was begun while another was open, or -1. */
export function firstOverlap(commands: Command[]): number {
  let open: Tracked | null = null;
  return commands.findIndex(({ method, target, result }) => {
    if (result && open) return true;
    if (result) open = result;
    else if (target === open && method.spec.effect === 'end') open = null;
    return false;
  });
}

import type { Slot } from '../methods';
import type { Tracked } from '../objects';
import { Map, Number } from '../platform/builtins';
import type { Command } from './log';

/** What is open on one encoder or pass. */
export interface Level {
  target: Tracked;
  /** The command that began the pass; null for the encoder. */
  begun: Command | null;
  groups: Command[];
  query: Command | null;
}

/** What is open just before `commands[index]`: the encoder, then each pass that has not ended. */
export function openLevels(encoder: Tracked, commands: Command[], index: number): Level[] {
  const levels = new Map<Tracked, Level>([[encoder, { target: encoder, begun: null, groups: [], query: null }]]);
  for (let at = 0; at < index; at++) {
    const command = commands[at]!;
    const { effect } = command.method.spec;
    const level = effect && levels.get(command.target);
    if (!level) continue;
    if (command.result) levels.set(command.result, { target: command.result, begun: command, groups: [], query: null });
    else if (effect === 'end') levels.delete(command.target);
    else if (effect === 'push') level.groups.push(command);
    else if (effect === 'pop') level.groups.pop();
    else if (effect === 'open-query') level.query = command;
    else if (effect === 'close-query') level.query = null;
  }
  return [...levels.values()];
}

export interface StateChange {
  /** Such as `bind group 0`. */
  name: string;
  command: Command;
  cleared: boolean;
}

/** The commands whose state is in force at a draw or dispatch, latest first. */
export function stateInForce(commands: Command[], index: number): StateChange[] {
  const { target, method } = commands[index]!;
  const reads: readonly Slot[] = method.spec.reads ?? [];
  const changes = new Map<string, StateChange>();
  for (let at = index - 1; at >= 0 && reads.length > 0 && commands[at]!.result !== target; at--) {
    const command = commands[at]!;
    const { sets, indexed, effect } = command.method.spec;
    if (command.target !== target) continue;
    if (effect === 'reset') return [...changes.values(), { name: 'pass state', command, cleared: true }];
    if (!sets || !reads.includes(sets)) continue;
    const name = indexed ? `${sets} ${Number(command.args[0])}` : sets;
    if (!changes.has(name)) changes.set(name, { name, command, cleared: indexed === true && !command.args[1] });
  }
  return [...changes.values()];
}

/** The latest command before `index` that passes the test. */
export function before(commands: Command[], index: number, test: (command: Command) => boolean): Command | undefined {
  for (let at = index - 1; at >= 0; at--) if (test(commands[at]!)) return commands[at];
  return undefined;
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

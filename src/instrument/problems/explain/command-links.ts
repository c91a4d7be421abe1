import { LIMITS } from '../../../report/limits';
import { objectsOf, type Command, type CommandPlace } from '../../model/command';
import { lastBefore, stateAt } from '../../model/encoder-state';
import { cleanLabel, type Tracked } from '../../model/objects';
import { Math, Set } from '../../platform/builtins';
import { blame, link, type Failure, type Link } from '../../model/failure';
import { resourcesBehind } from '../../model/resources';

/** How far back to look for another use of the same resource. */
const USES_SEARCHED = 5_000;

/**
 * Where a failure stands in its encoder's log. For one without a `place`, this is the log's end, so it must be asked
 * within the call.
 */
export function placeOf({ place, call, kind }: Failure): CommandPlace | null {
  const log = kind === 'exception' || kind === 'advice' ? call?.target?.log : null;
  return place ?? (log ? { encoder: log.encoder, commands: log.commands(), index: log.commands().length } : null);
}

export function debugGroupsOf(at: CommandPlace | null): string[] {
  return (at ? stateAt(at).openLevels() : [])
    .flatMap((level) => level.groups)
    .slice(0, LIMITS.debugGroups)
    .map((push) => cleanLabel(push.args[0]));
}

/**
 * The passes, debug groups and queries that were open at a command and should not have been, or the other way round.
 */
export function nestingLinks(place: CommandPlace): Link[] {
  const { encoder, commands, index } = place;
  const command = commands[index];
  const target = command?.target ?? encoder;
  const effect = command ? command.method.spec.effect : 'finish';
  const levels = stateAt(place).openLevels();
  const own = levels.find((level) => level.target === target);
  const last = (wanted: string): Command | undefined =>
    lastBefore(place, (other) => other.target === target && other.method.spec.effect === wanted);

  const links: Link[] = [];
  if (target === encoder)
    links.push(...levels.flatMap((level) => blame('pass left open by', level.begun, level.target)));
  if (!own) links.push(...blame('already ended by', last('end'), target));
  if (effect === 'end' || effect === 'finish') {
    links.push(
      ...(own?.groups ?? [])
        .slice(-3)
        .reverse()
        .flatMap((push) => blame('debug group left open by', push)),
    );
  }
  if (effect === 'end' || effect === 'open-query') links.push(...blame('query left open by', own?.query));
  if (effect === 'pop' && own?.groups.length === 0) {
    links.push(...link('last debug group popped by', last('pop')));
    // The group that the page meant may be open on the other level.
    links.push(...levels.flatMap((level) => link('debug group pushed on the encoder by', level.groups.at(-1))));
  }
  if (effect === 'close-query') links.push(...link('last query ended by', last('close-query')));
  if (effect === 'open-query') {
    const same = (other: Command): boolean =>
      other.target === target && other.method === command!.method && other.args[0] === command!.args[0];
    links.push(...link('same query begun by', lastBefore(place, same)));
  }
  return links;
}

/** A render pass may not both write a resource and use it otherwise, so an earlier use can be the other half. */
function otherUseLinks({ commands, index }: CommandPlace): Link[] {
  const command = commands[index]!;
  if (!command.method.owner.startsWith('GPURender')) return [];
  const memory = (other: Command): Tracked[] =>
    objectsOf(other)
      .flatMap((operand) => [operand, ...(operand.log?.commands().flatMap(objectsOf) ?? [])])
      .flatMap((object) => resourcesBehind([object]))
      .filter(({ type }) => type === 'GPUBuffer' || type === 'GPUTexture');
  const mine = new Set(memory(command));
  const own = new Set(objectsOf(command));
  const links: Link[] = [];
  for (let at = index - 1; at >= Math.max(0, index - USES_SEARCHED) && mine.size > 0 && links.length < 2; at--) {
    const other = commands[at]!;
    const begins = other.result === command.target;
    const sameUse = other.method === command.method && objectsOf(other).every((operand) => own.has(operand));
    const shared =
      !sameUse && (begins || other.target === command.target) && memory(other).find((used) => mine.has(used));
    if (shared) {
      links.push(...link(begins ? 'also attached by' : 'also used by', other, shared));
      mine.delete(shared);
    }
    if (begins) break;
  }
  return links;
}

/** The links that an encoder's log gives, and the objects that they bring in. */
export function commandLinks(place: CommandPlace): { links: Link[]; objects: Tracked[] } {
  const { encoder, commands, index } = place;
  const command = commands[index];
  if (!command) return { links: nestingLinks(place), objects: [] };

  const state = stateAt(place)
    .inForce()
    .map((change) => ({ ...change, object: objectsOf(change.command)[0] }));
  const begun = stateAt(place).begunBy(command.target);
  const inBundle = encoder.type === 'GPURenderBundleEncoder';
  return {
    links: [
      ...nestingLinks(place),
      ...otherUseLinks(place),
      ...state.flatMap((change) =>
        link(`${change.name} ${change.cleared ? 'cleared' : 'set'} by`, change.command, change.object),
      ),
      ...link('in the pass begun by', begun, command.target),
      ...link('in the bundle encoder created by', inBundle ? encoder.created : null, encoder),
    ],
    objects: [...state.flatMap((change) => change.object ?? []), ...(begun ? objectsOf(begun) : [])],
  };
}

/** One resource that is used in two ways which exclude each other. */
import type { Experiments } from '../../diagnose/experiments';
import { variantOf, type ResourceUse } from '../../diagnose/variants';
import { callOf, type Command } from '../../model/command';
import { argumentsOf } from '../../model/descriptors';
import { link, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { Object, Set } from '../../platform/builtins';
import { guiltOf, madeBy, name, type Guilt } from './guilt';

const MOST_RESOURCES = 8;
const MOST_USES = 8;

function describe({ site, path, group, binding }: ResourceUse): string {
  const { key, spec } = site.method;
  const command = site as Command;
  if (group) return `binding ${binding} of ${name(group)} in group ${command.args[0] as number}`;
  if (spec.sets) return spec.indexed ? `${spec.sets} ${command.args[0] as number}` : `the ${spec.sets}`;
  if (spec.reads) return `the indirect buffer of ${key}`;
  if (path.includes('depthStencilAttachment')) return "the pass's depth attachment";
  if (path.includes('colorAttachments')) {
    return `the pass's ${path.includes('resolveTarget') ? 'resolve target' : 'colour attachment'} ${path[2]}`;
  }
  return `the ${Object.keys(argumentsOf(callOf(command, 0)))[+path[0]!]} of ${key}`;
}

const linkTo = ({ site, resource }: ResourceUse): Link[] =>
  link(site.method.spec.effect === 'begin' ? 'also attached by' : 'also used by', site, resource);

/**
 * Each use gets a twin of its own. If the error goes away then, two of them were in conflict, and it comes back when
 * those two share a twin again.
 */
async function conflictingPair(experiments: Experiments, resource: Tracked): Promise<ResourceUse[] | null> {
  const uses = experiments.uses.filter((use) => use.resource === resource);
  const outcomeWith = async (sharing: ResourceUse[]): Promise<string> => {
    const shared = variantOf(resource);
    const replace = (use: ResourceUse): Tracked | undefined =>
      sharing.includes(use) ? shared : uses.includes(use) ? variantOf(resource) : undefined;
    return (await experiments.askWith(replace)).outcome;
  };
  if (uses.length < 2 || ['same', 'unknown'].includes(await outcomeWith([]))) return null;
  const latest = uses.slice(-MOST_USES).reverse();
  for (const [at, later] of latest.entries()) {
    for (const earlier of new Set([...latest.slice(at + 1), uses[0]!])) {
      if (earlier !== later && (await outcomeWith([earlier, later])) === 'same') return [earlier, later];
    }
  }
  return null;
}

/** `named` are the resources that the browser's message is about, if any. */
export async function usageConflict(experiments: Experiments, named: Tracked[]): Promise<Guilt | null> {
  const { uses, failure } = experiments;
  if (!failure.place) return null;
  const resources = uses.map(({ resource }) => resource);
  const repeated = new Set(resources.filter((resource, at) => resources.indexOf(resource) < at));
  for (const resource of named.length > 0 ? named : [...repeated].slice(0, MOST_RESOURCES)) {
    const pair = await conflictingPair(experiments, resource);
    if (!pair) continue;
    const own = failure.place.commands[failure.place.index];
    const links = [
      ...pair.filter(({ site }) => site !== own).flatMap(linkTo),
      ...pair.flatMap(({ group }) => madeBy(group)),
    ];
    const [first, second] = pair.map(describe);
    return guiltOf(
      [...links, ...madeBy(resource)],
      `${name(resource)} is used both as ${first} and as ${second}, and these uses exclude each other`,
    );
  }
  return null;
}

/** Buffers and textures that are not made right for a call. */
import type { Experiments } from '../../diagnose/experiments';
import { least, numbersIn } from '../../diagnose/least';
import { isNamedIn } from '../../diagnose/mask';
import { headline } from '../../diagnose/same-error';
import { textureDescriptor } from '../../diagnose/twins';
import { variantOf, type ResourceUse } from '../../diagnose/variants';
import { Call } from '../../model/call';
import { objectsOf } from '../../model/command';
import { link, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { Map, Math, Number, Set } from '../../platform/builtins';
import { flagNames } from '../../spec/flags';
import { textureBytes } from '../../spec/sizes';
import { guiltOf, madeBy, name, thisCall, type Guilt } from './guilt';

const MOST_BUFFERS = 16;
const MOST_LARGE = 4;
/** The first is the most that a uniform binding may have by default. */
const LARGER_SIZES = [2 ** 16, 2 ** 24, 2 ** 26];
/** A resource of more bytes than this is not copied just to give it a label. */
const LARGE = 2 ** 23;
/** By type: the highest of its standard usage bits. */
const LAST_USAGE: Record<string, number> = { GPUBuffer: 0x200, GPUTexture: 0x10 };

const resourcesOf = ({ uses }: Experiments): Tracked[] => [...new Set(uses.map(({ resource }) => resource))];

const isLarge = (resource: Tracked): boolean =>
  (resource.type === 'GPUBuffer' ? resource.size : textureBytes(textureDescriptor(resource))) > LARGE;

async function isCuredBy(
  experiments: Experiments,
  resource: Tracked,
  changes: Record<string, unknown>,
): Promise<boolean> {
  const variant = variantOf(resource, changes);
  const { outcome } = await experiments.askWith((use) => (use.resource === resource ? variant : undefined));
  return outcome === 'accepted';
}

/** Where a resource was made, and then the command that gave it to the failing one. */
function linksOf({ uses, failure }: Experiments, resource: Tracked): Link[] {
  const { site, group } = uses.findLast((use) => use.resource === resource) as ResourceUse;
  const isOwn = site === failure.call || site === failure.place?.commands[failure.place.index];
  return [...madeBy(resource), ...(isOwn ? [] : link(group ? 'bound by' : 'given to', site, resource))];
}

/**
 * The resources that the browser's message is about. It calls those without a label "unlabeled", so each gets a label
 * of ours here, and we see which it quotes.
 */
export async function namedResources(experiments: Experiments): Promise<Tracked[]> {
  const { message } = experiments.failure;
  const large = resourcesOf(experiments).filter((each) => isLarge(each) && isNamedIn(headline(message), each));
  const small = resourcesOf(experiments).filter((each) => !isLarge(each));
  const variants = new Map(small.map((each, at) => [each, variantOf(each, { label: `twin-${at}-` })]));
  const answer = await experiments.askWith(({ resource }) => variants.get(resource));
  // A label changes no verdict, though it can change the wording around it.
  const quoting = 'message' in answer ? headline(answer.message) : '';
  return [...small.filter((each) => quoting.includes(variants.get(each)!.label)), ...large];
}

export async function missingUsage(experiments: Experiments, named: Tracked[]): Promise<Guilt | null> {
  const unnamed = resourcesOf(experiments).filter((each) => isLarge(each) && !each.label);
  for (const resource of named.length > 0 ? named : unnamed.slice(0, MOST_LARGE)) {
    const usage = Number((resource.canvasDescriptor ?? resource.descriptor<GPUBufferDescriptor>()).usage);
    for (let bit = 1; bit <= LAST_USAGE[resource.type]!; bit *= 2) {
      if (usage & bit || !(await isCuredBy(experiments, resource, { usage: usage | bit }))) continue;
      const [has, needs] = [usage, bit].map((mask) => flagNames(mask, `${resource.type}Usage`));
      const sentence = `${name(resource)} has the usage ${has}, and ${thisCall(experiments.failure.call!)} needs ${needs}`;
      return guiltOf(linksOf(experiments, resource), sentence);
    }
  }
  return null;
}

/** Undefined if no size that we try is enough. */
async function sizeNeeded(experiments: Experiments, buffer: Tracked): Promise<number | undefined> {
  const isEnough = (size: number): Promise<boolean> => isCuredBy(experiments, buffer, { size });
  const numbers = numbersIn(experiments.failure.message);
  for (const large of LARGER_SIZES.filter((size) => size > buffer.size)) {
    if (!(await isEnough(large))) continue;
    // A storage binding must be a multiple of 4, so the search goes in such steps, and then tries the sizes just below.
    const guesses = numbers.flatMap((number) => [Math.ceil(number / 4), Math.ceil(number / 4) - 1]);
    let size = 4 * (await least(Math.floor(buffer.size / 4), large / 4, (words) => isEnough(4 * words), guesses));
    while (size - 1 > buffer.size && (await isEnough(size - 1))) size--;
    return size;
  }
  return undefined;
}

export async function smallBuffer(experiments: Experiments, named: Tracked[]): Promise<Guilt | null> {
  const buffers = (named.length > 0 ? named : resourcesOf(experiments)).filter(({ type }) => type === 'GPUBuffer');
  for (const buffer of buffers.slice(0, MOST_BUFFERS)) {
    const size = await sizeNeeded(experiments, buffer);
    if (size === undefined) continue;
    const sentence = `${name(buffer)} has ${buffer.size} bytes, and ${thisCall(experiments.failure.call!)} needs it to have ${size}`;
    return guiltOf(linksOf(experiments, buffer), sentence);
  }
  return null;
}

/** A setVertexBuffer or setIndexBuffer that gives a draw too little of a buffer which is large enough. */
export async function shortRange(experiments: Experiments): Promise<Guilt | null> {
  const { subject, failure } = experiments;
  if (subject instanceof Call || !failure.call!.method.spec.reads) return null;
  for (const command of subject.filter(({ method, args }) => method.spec.sets?.endsWith('buffer') && args.length > 2)) {
    const [buffer] = objectsOf(command);
    const whole = subject.map((each) => (each === command ? { ...each, args: each.args.slice(0, 2) } : each));
    if (!buffer || (await experiments.ask(whole)).outcome !== 'accepted') continue;
    const offset = Number(command.args[2] ?? 0);
    const range = `${Number(command.args[3] ?? buffer.size - offset)} of the ${buffer.size} bytes of ${name(buffer)}`;
    const sentence = `\`${command.method.key}\` gives only ${range}, from offset ${offset}, and ${thisCall(failure.call!)} needs more`;
    return guiltOf(link('given to', command, buffer), sentence);
  }
  return null;
}

/** The last resort, where the call has others too: which resources the message means. They need not be at fault. */
export function onlyNamed(experiments: Experiments, named: Tracked[]): Guilt | null {
  if (named.length === 0 || named.length === resourcesOf(experiments).length) return null;
  return { links: named.flatMap(madeBy).map((each) => ({ ...each, role: `named in the message, and ${each.role}` })) };
}

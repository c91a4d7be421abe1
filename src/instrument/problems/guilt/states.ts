/** Objects that were right in themselves, but in the wrong state or on the wrong device. */
import { link, type Failure, type Link } from '../../model/failure';
import { browser } from '../../platform/browser';
import { expiringAtSubmit, foreignLinks, namedOrAll, usesOfSubmit } from '../explain/object-links';
import { guiltOf, name, thisCall, type Guilt } from './guilt';

/** By the role of the link that is to blame. */
const SENTENCES: Record<string, (object: string, call: string) => string> = {
  'destroyed by': (object, call) => `${object} was destroyed before ${call}`,
  'mapped by': (object, call) => `${object} is still mapped, or waiting to be, at ${call}`,
  'unmapped by': (object, call) => `${object} was unmapped, and ${call} needs its mapping`,
  'unconfigured by': (_, call) => `the canvas was unconfigured before ${call}`,
  'already submitted by': (object) => `${object} has been submitted before, and can be submitted only once`,
  'already finished by': (object, call) => `${object} was finished before ${call}`,
  'already ended by': (object, call) => `${object} was ended before ${call}`,
  'already used up by': (object) => `${object} has given a device before, and gives only one`,
  'pass left open by': (object, call) => `${object} has not been ended, and locks its encoder at ${call}`,
  'debug group left open by': (_, call) => `a debug group is still open at ${call}`,
  'query left open by': (_, call) => `an occlusion query is still open at ${call}`,
};

/** Whether the browser refuses this call for such a state, so that the state is more than a coincidence. */
function isRefusedFor({ call, kind, answered }: Failure, { role, object }: Link): boolean {
  const { owner } = call!.method;
  if (owner === 'GPUQueue' && kind !== 'validation') return false;
  if (role !== 'destroyed by') return true;
  if (object?.type === 'GPUDevice' || !object?.destroyedBefore(kind === 'rejection' ? answered : call!.time))
    return false;
  return owner === 'GPUQueue' || owner === 'GPUBuffer' || (kind === 'validation' && browser.checksStateEarly);
}

export function unusableObject(failure: Failure, culprits: Link[]): Guilt | null {
  const call = failure.call!;
  const blamed = culprits.filter((each) => each.role in SENTENCES && isRefusedFor(failure, each));
  if (blamed.length === 0) return null;
  const { role, object } = blamed[0]!;
  const isAborted = role === 'destroyed by' && !object!.destroyedBefore(call.time);
  const sentence = isAborted
    ? `${name(object!)} was destroyed while ${thisCall(call)} was waiting`
    : SENTENCES[role]!(object ? name(object) : '', thisCall(call));
  const use = call.method.spec.role === 'submit' && usesOfSubmit(call).find((each) => each.object === object);
  if (!use) return guiltOf(blamed, sentence);
  const links = [blamed[0]!, ...link('used by', use.command, object), ...blamed.slice(1)];
  return guiltOf(links, `${sentence}, whose ${use.command.method.key} uses it`);
}

export function foreignObject(failure: Failure): Guilt | null {
  const links = foreignLinks(failure);
  const object = links[0]?.object;
  if (!object?.device || object.type === 'GPUDevice' || failure.call!.method.spec.effect === 'configure') return null;
  const [theirs, ours] = [object.device.tracked, failure.device!.tracked];
  return guiltOf(
    links.slice(0, 1),
    `${name(object)} belongs to ${name(theirs)}, and ${thisCall(failure.call!)} to ${name(ours)}`,
  );
}

/** A submit is refused only for the state of what it uses. So if all else was in order, one of these had expired. */
export function expiredTexture(failure: Failure): Guilt | null {
  const call = failure.call!;
  if (call.method.spec.role !== 'submit' || call.operands.some(({ log }) => !log || log.gap)) return null;
  // An error without a call may have been the one that made a command buffer invalid.
  if (call.operands.some(({ created }) => !created || failure.device!.lastUnguardedError > created.time)) return null;
  if (usesOfSubmit(call).some(({ object }) => !object.created)) return null;
  const expiring = namedOrAll(expiringAtSubmit(failure), failure.message);
  const older = expiring.filter(({ object }) => object.created!.frame < call.frame);
  const suspects = (older.length > 0 ? older : expiring).slice(0, 3);
  if (suspects.length === 0) return null;
  const links = suspects.flatMap(({ object, command }) => [
    ...link(object.fromCanvas ? 'obtained by' : 'imported by', object.created, object),
    ...link('used by', command, object),
  ]);
  const { object } = suspects[0]!;
  const lasts = object.fromCanvas
    ? 'it lasts until the canvas is shown, resized or configured, so call getCurrentTexture() in each frame'
    : 'it lasts for one task, or until its VideoFrame is closed, so import it and make its bind group in each frame';
  const names = suspects.map((each) => name(each.object)).filter((each, at, all) => all.indexOf(each) === at);
  return guiltOf(links, `${names.join(' or ')} has expired${names.length === 1 ? `: ${lasts}` : ''}`);
}

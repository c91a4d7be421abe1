import { LIMITS } from '../../report/limits';
import type { Related } from '../../report/types';
import { unmetDemands } from '../advice/demands';
import { framesOf } from '../calls/trace';
import { refer } from '../record/describe';
import { commandLinks } from './command-links';
import type { Failure, Link } from './failure';
import { creationLinks, foreignLinks, link, stateLinks, submitLinks, targetLinks } from './object-links';
import { resourcesBehind } from './resources';

/** Enough to get from beneath an engine to the user's own frame. */
const FRAMES_KEPT = 16;

function linksOfCall(failure: Failure): Link[] {
  const { call, place, time } = failure;
  if (!call) return [];
  const fromLog = place ? commandLinks(place) : { links: [], objects: [] };
  const involved = [...call.operands, ...fromLog.objects];
  const isSubmit = call.method.spec.role === 'submit';
  // A command is judged at finish(), when its own pass has ended, as it should have.
  const subjects = place ? involved : [...call.inputs];
  // Being mapped bars a buffer from the queue and from being mapped again, but not from commands or bind groups.
  const mappingMatters = call.method.owner === 'GPUQueue' || call.method.owner === 'GPUBuffer';
  const state = [...new Set([...subjects, ...resourcesBehind(subjects)])]
    .flatMap((object) => stateLinks(object, time))
    .filter((found) => mappingMatters || found.role !== 'mapped by');
  return [
    ...foreignLinks(failure),
    ...(place ? [] : targetLinks(call, failure.answered)),
    ...state,
    ...(isSubmit ? submitLinks(failure) : []),
    ...fromLog.links,
    ...creationLinks(place || !call.target ? involved : [call.target, ...involved], LIMITS.related),
  ];
}

/** These come last, but are never the ones cut. */
function closingLinks({ scope, call, device, kind }: Failure): Link[] {
  const lacking = call && device && kind !== 'advice' && unmetDemands(call, device.granted);
  const onDevice = lacking ? lacking.features.length + lacking.limits.length > 0 : !call && kind === 'device-lost';
  const destroyed = kind === 'rejection' ? device?.tracked.destroyed : null;
  return [
    ...link('caught by the scope pushed by', scope?.pushed),
    ...link('device destroyed by', destroyed, device?.tracked),
    ...link('device requested by', onDevice ? device?.tracked.created : null, device?.tracked),
  ];
}

/** The other calls that explain a failure, most telling first. */
export function relatedTo(failure: Failure): Related[] {
  const closing = closingLinks(failure);
  const seen = new Set<unknown>([failure.call]);
  const links = [...failure.links, ...(failure.kind === 'advice' ? [] : linksOfCall(failure))].filter(
    ({ call }) => !seen.has(call) && seen.add(call),
  );
  return [...links.slice(0, LIMITS.related - closing.length), ...closing].map(({ role, call, object }) => {
    const stack = framesOf(call.trace).slice(0, FRAMES_KEPT);
    const id = object && refer(object);
    return { role, call: call.method.name, location: stack[0] ?? null, stack, ...(id ? { object: id } : {}) };
  });
}

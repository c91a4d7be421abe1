import { LIMITS } from '../../../report/limits';
import type { Call } from '../../model/call';
import { shortFormOf } from '../../model/command';
import type { Tracked } from '../../model/objects';
import { Set } from '../../platform/builtins';
import { followsFromLoss } from './causes';
import { commandLinks, nestingLinks } from './command-links';
import { link, type Failure, type Link } from '../../model/failure';
import {
  creationLinks,
  foreignLinks,
  namedOrAll,
  stateLinks,
  submitLinks,
  targetLinks,
  unusableAtSubmit,
} from './object-links';
import { resourcesBehind } from '../../model/resources';

/** What had made any of these objects, or a resource behind them, unusable for this call. */
function unusableLinks({ call, time, message }: Failure, subjects: Tracked[]): Link[] {
  // Being mapped bars a buffer from the queue and from being mapped again, but not from commands or bind groups.
  const mappingMatters = call!.method.spec.effect === 'map' || call!.method.owner === 'GPUQueue';
  const links = [...new Set([...subjects, ...resourcesBehind(subjects)])].flatMap((object) => stateLinks(object, time));
  const relevant = (found: Link): Link[] => {
    if (mappingMatters || found.role !== 'mapped by') return [found];
    return call!.method.owner === 'GPUBuffer' ? link(found.role, found.call, found.object) : [];
  };
  return namedOrAll(links.flatMap(relevant), message);
}

function linksOfCall(failure: Failure): Link[] {
  const { call, place } = failure;
  if (!call) return [];
  const fromLog = place ? commandLinks(place) : { links: [], objects: [] };
  const involved = [...call.operands, ...fromLog.objects];
  return [
    ...foreignLinks(failure),
    ...(place ? [] : targetLinks(call, failure.answered)),
    // A command is validated at finish(), when its pass has rightly ended. So the state of the pass itself is not
    // looked at.
    ...unusableLinks(failure, place ? involved : call.inputs),
    ...(call.method.spec.role === 'submit' ? submitLinks(failure) : []),
    ...fromLog.links,
    ...creationLinks(place || !call.target ? involved : [call.target, ...involved], LIMITS.related),
  ];
}

const MOST_CULPRITS = 4;

/** The related calls that are to blame. It runs for every repeat, so it looks for nothing else. */
export function culpritsOf(failure: Failure): Link[] {
  const { call, place, kind, time, details } = failure;
  if (!call || kind === 'advice' || kind === 'device-lost' || details.errorName === 'TypeError') return [];
  const links = [
    ...(place ? nestingLinks(shortFormOf(place)) : targetLinks(call, failure.answered)),
    ...unusableLinks(failure, place ? call.operands : call.inputs),
    ...(call.method.spec.role === 'submit' ? unusableAtSubmit(failure) : []).flatMap((object) =>
      stateLinks(object, time),
    ),
  ];
  return firstOfEach(
    links.filter(({ blamed }) => blamed),
    call,
  ).slice(0, MOST_CULPRITS);
}

function firstOfEach(links: Link[], own: Call | null): Link[] {
  const seen = new Set<unknown>([own]);
  return links.filter(({ call }) => !seen.has(call) && seen.add(call));
}

/** Links about the scope and the device. They come last in the list, and are kept when it is cut to its limit. */
function closingLinks(failure: Failure): Link[] {
  const { scope, call, device, kind } = failure;
  const destroyed = kind === 'rejection' && followsFromLoss(failure) ? device?.tracked.destroyed : null;
  return [
    ...link('caught by the scope pushed by', scope?.pushed),
    ...link('device destroyed by', destroyed, device?.tracked),
    ...link('device requested by', !call && kind === 'device-lost' ? device?.tracked.created : null, device?.tracked),
  ];
}

/** The other calls that explain a failure, most telling first, after those that are known to be `guilty`. */
export function relatedTo(failure: Failure, guilty: Link[] = []): Link[] {
  const closing = closingLinks(failure);
  const links = firstOfEach(
    [...guilty, ...failure.links, ...(failure.kind === 'advice' ? [] : linksOfCall(failure))],
    failure.call,
  );
  return [...links.slice(0, LIMITS.related - closing.length), ...closing];
}

/** Chooses the line to show first: the one that the user must change, as far as that can be told. */
import { isDependencyAdvice } from './dependency-advice';
import { gravestMessage } from './headline';
import { briefName, isOwnFrame, methodName, ownFrames, samePlace, shortLocation, type FindObject } from './names';
import type { Location, Note, Problem, Related } from './types';

const ownCaller = (stack: readonly Location[] = []): Location | undefined =>
  ownFrames(stack).find((frame) => !frame.async);

const ownLineOf = ({ stack, location }: Related): Location | undefined =>
  ownCaller(stack ?? (location ? [location] : []));

/** Where the text of the gravest compilation message was written. */
function originOf(problem: Problem): Location | undefined {
  const origin = gravestMessage(problem)?.origin;
  // A place in a bundle says less than the line of the call.
  return origin && isOwnFrame(origin) && (!origin.unmapped || origin.generated) ? origin : undefined;
}

function chooseLead(problem: Problem): Location | undefined {
  const { location, stack, related } = problem;
  const origin = originOf(problem);
  if (origin || !location || isOwnFrame(location)) return origin;
  const firstOwn = (calls: Related[]): Location | undefined => calls.map(ownLineOf).find(Boolean);
  // An engine makes most objects within the user's render(), so only these two say more than that line does.
  const telling = related.filter(({ guilty, call }) => guilty && (call === 'WGSL' || call.endsWith('.destroy')));
  const awaiting = ownFrames(stack).find((frame) => frame.async === 'awaiting');
  return (
    firstOwn(telling) ??
    ownCaller(stack) ??
    firstOwn(related.filter(({ guilty }) => guilty)) ??
    awaiting ??
    (isDependencyAdvice(problem) ? undefined : firstOwn(related))
  );
}

const UNMAPPED: Note = {
  code: 'source-map',
  text: 'This line could not be traced to its source, which may have another.',
};

function noOwnLine({ stack }: Problem): Note {
  const [parent] = ownFrames(stack);
  const scheduled = parent ? ` It ran in a callback that goes back to ${shortLocation(parent)}.` : '';
  return {
    code: 'no-own-line',
    text: `An engine made this call and those related to it, and no line of yours is known for them.${scheduled} Name your meshes, materials and textures: engines pass the names on as labels, which show here.`,
  };
}

/** A copy with what follows from whose code each location is: its `lead`, a note if there is none, and its severity. */
export function withLead(problem: Problem): Problem {
  const { location, kind, causedBy } = problem;
  const lead = chooseLead(problem);
  const isUnmapped = (lead ?? location)?.unmapped;
  // A report of an earlier release has that note without the mark on its locations.
  const isOutdated = ({ code }: Note): boolean =>
    code === 'no-own-line' || (code === 'source-map' && !isUnmapped && problem.stack.some(({ unmapped }) => unmapped));
  const notes = problem.notes.filter((note) => !isOutdated(note));
  if (isUnmapped && !notes.some(({ code }) => code === 'source-map')) notes.push(UNMAPPED);
  const isEngines = !lead && location && !isOwnFrame(location);
  if (isEngines && kind !== 'advice' && causedBy === null) notes.push(noOwnLine(problem));
  const copy = { ...problem, notes };
  delete copy.lead;
  if (lead && !(location && samePlace(lead, location))) copy.lead = lead;
  // In a bundle, only the map tells whose code pushed the scope.
  if (isDependencyAdvice(copy)) copy.severity = 'info';
  return copy;
}

/** What the lead is, where it might be taken for the failing call and is not. */
export function describeLead(problem: Problem, find: FindObject): string | null {
  const { lead, stack, related } = problem;
  if (!lead || originOf(problem)) return null;
  if (lead.async) return 'This line did not make the failing call. It awaits the code that did.';
  if (stack.some((frame) => !frame.async && samePlace(frame, lead))) return null;
  const other = related.find((each) =>
    (each.stack ?? [each.location]).some((frame) => frame && samePlace(frame, lead)),
  );
  if (!other) return null;
  const object = other.object === undefined ? '' : `${briefName(find(other.object))}, `;
  return `An engine made the ${problem.kind === 'advice' ? '' : 'failing '}call. This line is behind a related one: ${object}${other.role} ${methodName(other.call)}.`;
}

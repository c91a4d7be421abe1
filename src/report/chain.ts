/** Follows a problem's causes back to the root, the first mistake, and puts that chain into words. */
import { clip } from './clip';
import { indexById } from './collections';
import { headlineOf } from './headline';
import {
  briefName,
  callLocation,
  caveatOf,
  isOwnFrame,
  joinParts,
  leadLocation,
  methodName,
  nameObject,
  quoteLabel,
  shortLocation,
  type FindObject,
  type Part,
} from './names';
import type { Location, Problem, Report } from './types';

export interface Lookup {
  problem(id: string): Problem | undefined;
  object: FindObject;
}

export interface ChainLink {
  problem: Problem;
  /** The sentence, and the same in parts for a view that links the objects. */
  text: string;
  parts: Part[];
  /** The user's own frame where there is one. The root's sentence names it too. It is null where the next link has the same line. */
  location: Location | null;
  root: boolean;
}

/** No real chain is nearly this long. The limit keeps a forged report from making every row walk all its problems. */
const MAX_CHAIN_LENGTH = 64;
const SHOWN_MESSAGE = 300;

export function lookupIn(report: Pick<Report, 'problems' | 'objects'>): Lookup {
  return { problem: indexById(report.problems), object: indexById(report.objects) };
}

/**
 * The problem, its cause, and so on to the root. A problem whose cause is missing is a root. So is every problem
 * whose causes never end, as in a cycle, so that none can hide under another.
 */
export function ancestry(problem: Problem, lookup: Pick<Lookup, 'problem'>): Problem[] {
  const line = [problem];
  for (let current = problem; current.causedBy !== null;) {
    const cause = lookup.problem(current.causedBy);
    if (!cause) break;
    if (line.length === MAX_CHAIN_LENGTH) return [problem];
    line.push(cause);
    current = cause;
  }
  return line;
}

export function rootOf(problem: Problem, lookup: Pick<Lookup, 'problem'>): Problem {
  return ancestry(problem, lookup).at(-1) ?? problem;
}

/** Every root, in the order given, with the problems that follow from it at any distance. */
export function groupByRoot(problems: Iterable<Problem>, lookup: Pick<Lookup, 'problem'>): Map<Problem, Problem[]> {
  const groups = new Map<Problem, Problem[]>();
  for (const problem of problems) {
    const root = rootOf(problem, lookup);
    const followers = groups.get(root) ?? [];
    if (root !== problem) followers.push(problem);
    groups.set(root, followers);
  }
  return groups;
}

/** The follower whose chain tells the most: the longest, and of those the earliest. */
export function farthestFollower(followers: readonly Problem[], lookup: Pick<Lookup, 'problem'>): Problem | undefined {
  let farthest: Problem | undefined;
  let longest = 0;
  for (const follower of followers) {
    const { length } = ancestry(follower, lookup);
    if (length > longest) [farthest, longest] = [follower, length];
  }
  return farthest;
}

const sameLine = (a: Location | null, b: Location | null): boolean => !!a && a.url === b?.url && a.line === b.line;

/**
 * The links from `problem` to its root. A root's own chain has one link. `shown` is the problem whose line and message
 * the reader has before them, and which the chain does not repeat.
 */
export function causeChain(problem: Problem, lookup: Lookup, shown?: Problem): ChainLink[] {
  return ancestry(problem, lookup).map((link, index, line) => {
    const root = index === line.length - 1;
    const own = callLocation(link);
    const isRepeat = root
      ? link === shown && sameLine(own, leadLocation(link))
      : sameLine(own, callLocation(line[index + 1]!));
    const location = isRepeat ? null : own;
    const clause = root ? rootClause(link, location, link === shown) : followerClause(link, index === 0, line, lookup);
    const parts = [...passClause(link, lookup), ...clause];
    return { problem: link, text: joinParts(parts), parts, location, root };
  });
}

/** One line a link, each with its location. */
export function formatChain(chain: readonly ChainLink[]): string[] {
  return chain.map(({ text, location, root }, index) => {
    const where = location && !root ? ` (${shortLocation(location)}${caveatOf(location)})` : '';
    return `${index > 0 ? '← ' : ''}${text}${where}`;
  });
}

function subject(problem: Problem): string {
  return problem.call === null ? 'an unknown call' : methodName(problem.call);
}

function passClause(problem: Problem, lookup: Lookup): Part[] {
  const pass = problem.command?.pass ? lookup.object(problem.command.pass) : undefined;
  if (!pass || pass.id === problem.invalidObject) return [];
  const name = pass.label ? `pass ${quoteLabel(pass.label)}` : pass.name;
  return [{ text: 'in ' }, { text: name, object: pass.id }, { text: ', ' }];
}

function rootClause(problem: Problem, location: Location | null, isShown: boolean): Part[] {
  const where = location ? ` at ${shortLocation(location)}${caveatOf(location)}` : '';
  const message = isShown ? '' : clip(headlineOf(problem), SHOWN_MESSAGE);
  let what = `${subject(problem)} failed`;
  if (problem.kind === 'device-lost') what = `the device was ${problem.reason === 'destroyed' ? 'destroyed' : 'lost'}`;
  else if (problem.severity !== 'error') what = `${subject(problem)} was called`;
  return [{ text: `${what}${where}${isShown ? ', as above' : message && `: ${message}`}` }];
}

function followerClause(problem: Problem, first: boolean, chain: Problem[], lookup: Lookup): Part[] {
  const invalid = problem.invalidObject === null ? undefined : lookup.object(problem.invalidObject);
  if (!invalid) return [{ text: `${subject(problem)} failed because of an earlier error` }];
  const { created } = invalid;
  // Its creation line says nothing new if the chain has it, and nothing useful if it is inside an engine.
  const hasLine = !!created && isOwnFrame(created) && !chain.some((link) => sameLine(created, callLocation(link)));
  const name = { text: hasLine ? nameObject(invalid) : briefName(invalid), object: invalid.id };
  if (first) {
    // An unlabelled name ends in its creation line, which a second comma closes.
    const comma = !invalid.label && hasLine ? ',' : '';
    return [{ text: `${subject(problem)} failed because ` }, name, { text: `${comma} is invalid` }];
  }
  const verb = problem.call?.startsWith(`${invalid.type}.`) ? 'was called on' : 'was given';
  return [{ text: `${subject(problem)} ${verb} the invalid ` }, name];
}

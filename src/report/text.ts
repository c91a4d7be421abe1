/** Problems as a compiler prints them. */
import { causeChain, farthestFollower, formatChain, groupByRoot, lookupIn, rootOf, type Lookup } from './chain';
import { clip } from './clip';
import { indexById } from './collections';
import { dependencyAdviceNote, isDependencyAdvice } from './dependency-advice';
import { describeReason } from './examination-words';
import { excerptOf, splitLines, type Excerpt } from './excerpt';
import { foldDevices, type FoldedReport } from './fold-devices';
import { compilationReason, headlineOf } from './headline';
import { describeLead } from './lead';
import { distinguishingCallers } from './look-alikes';
import {
  briefName,
  callLocation,
  caveatOf,
  formatCall,
  formatFoldedLabels,
  isOwnFrame,
  leadLocation,
  nameObject,
  samePlace,
} from './names';
import { plural } from './plural';
import { printableLine } from './printable';
import { foldRelated, formatLayout, formatRelated } from './related';
import { reactionTo } from './simulated';
import { describeSources, onDevices } from './spread';
import type { Location, Problem, Report, Severity } from './types';

type Paint = (text: string) => string;

export type Colors = Record<'bold' | 'dim' | 'red' | 'yellow' | 'cyan', Paint>;

export interface TextOptions {
  colors?: Colors;
  /** How a script's URL is shown, such as by the path of its file. */
  path?: (url: string) => string;
  /** The source at each problem's lead location, by problem id. */
  excerpts?: ReadonlyMap<string, Excerpt>;
}

/** A root problem, with those that only follow from it. */
export interface Finding {
  root: Problem;
  /** These include the other roots that would read the same, and what follows from them. */
  followers: Problem[];
  /** Its first line, and the whole of it. */
  headline: string;
  text: string;
  /** A line for its caller, and for each related call. These tell apart two problems with the same headline. */
  related: string[];
}

/** What is printed as one: the roots that would read the same. */
interface Entry {
  roots: Problem[];
  followers: Problem[];
  /** What tells it from another entry with the same headline. */
  caller: Location | undefined;
}

const PLAIN: Colors = { bold: String, dim: String, red: String, yellow: String, cyan: String };
const SEVERITY_COLORS: Record<Severity, keyof Colors> = { error: 'red', warning: 'yellow', info: 'cyan' };

const SHOWN_LINE = 400;
const SHOWN_MESSAGE_LINES = 12;
const SHOWN_EXPLANATION = 600;
const SHOWN_COMPILATION_MESSAGES = 10;
const SHOWN_LABELS = 8;
const LABEL_WIDTH = 9;

export { plural };

export function findings(recorded: Report, options: TextOptions = {}): Finding[] {
  const folded = foldDevices(recorded, { acrossSources: true });
  const { report } = folded;
  const lookup = lookupIn(report);
  const writer = new FindingWriter(folded, lookup, options);
  const groups = groupByRoot(report.problems, lookup);
  const callers = distinguishingCallers(groups.keys());
  const merged = new Map<string, Entry>();
  for (const [root, followers] of groups) {
    const entry = { roots: [root], followers, caller: callers.get(root) };
    // The numbers of objects, commands and repeats differ between two runs of one mistake.
    const key = writer
      .finding({ ...entry, followers: [] }, false)
      .join('\n')
      .replace(/#\d+|command \d+ of \d+/g, '');
    const alike = merged.get(key);
    if (alike) Object.assign(alike, { roots: [...alike.roots, root], followers: [...alike.followers, ...followers] });
    else merged.set(key, entry);
  }
  return Array.from(merged.values(), (entry) => {
    const [root, ...others] = entry.roots as [Problem, ...Problem[]];
    const lines = writer.finding(entry, true);
    return {
      root,
      followers: [...others, ...entry.followers],
      headline: lines[0] ?? '',
      text: lines.join('\n'),
      related: [...writer.caller(entry.caller), ...writer.related(root)].map(safeLine),
    };
  });
}

export function formatProblems(report: Report, options: TextOptions = {}): string {
  return findings(report, options)
    .map(({ text }) => text)
    .join('\n\n');
}

/** A sentence for each kind of entry that the recorder left out at a limit. */
export function omissions(report: Report): string[] {
  return report.sources.flatMap(({ url, omitted }) =>
    Object.entries(omitted)
      .filter(([, count]) => count > 0)
      .map(([kind, count]) => safeLine(`${url} reached a limit: ${count} more ${kind} were left out.`)),
  );
}

/** Text from the page as one bounded line, without characters that a terminal would act on. */
export const safeLine = (text: string): string => printableLine(clip(text, SHOWN_LINE));

/**
 * Formats locations and the lines beneath a headline. Text from the page goes through `safeLine` before it is coloured.
 */
export class TextLayout {
  protected readonly colors: Colors;
  protected readonly options: TextOptions;

  constructor(options: TextOptions) {
    this.colors = options.colors ?? PLAIN;
    this.options = options;
  }

  path(url: string): string {
    return this.options.path?.(url) ?? url;
  }

  place({ url, line, column }: Location): string {
    return `${clip(this.path(url), SHOWN_LINE / 2)}:${line}:${column}`;
  }

  /** Says so if the line is not to be taken at its word. */
  placeWithCaveat(location: Location): string {
    return this.place(location) + caveatOf(location);
  }

  /** Every line starts with text of ours, so that none can pass for a command to a CI runner. */
  field(label: string, lines: string[], width = SHOWN_LINE): string[] {
    const margin = (index: number): string => this.colors.dim(`${(index > 0 ? '' : label).padStart(LABEL_WIDTH)} |`);
    return lines.map((line, index) => `${margin(index)} ${printableLine(clip(line, width))}`);
  }

  quote({ lines, firstLine: first, line, column }: Excerpt, length: number, paint: Paint): string[] {
    const text = lines[line - first] ?? '';
    const indent = ' '.repeat(printableLine(text.slice(0, column - 1)).length);
    const marks = '^'.repeat(Math.max(1, Math.min(length, text.length - column + 1)));
    const margin = this.colors.dim(`${' '.repeat(LABEL_WIDTH)} |`);
    return [...this.field(String(line), [text]), `${margin} ${indent}${paint(marks)}`];
  }
}

class FindingWriter extends TextLayout {
  readonly #lookup: Lookup;
  readonly #scopes;
  readonly #shaders;
  readonly #sources;
  readonly #partsOf;

  constructor({ report, partsOf }: FoldedReport, lookup: Lookup, options: TextOptions) {
    super(options);
    this.#lookup = lookup;
    this.#partsOf = partsOf;
    this.#scopes = indexById(report.scopes);
    this.#shaders = indexById(report.shaders);
    this.#sources = indexById(report.sources);
  }

  finding({ roots, followers, caller }: Entry, withCount: boolean): string[] {
    const problem = roots[0]!;
    const { bold, [SEVERITY_COLORS[problem.severity]]: paint } = this.colors;
    const source = this.#sources(problem.source);
    const parts = roots.flatMap(this.#partsOf);
    const lead = leadLocation(problem);
    const where = lead ? this.place(lead) : this.path(source?.url ?? 'unknown');
    const title = headlineOf(problem) || problem.kind;
    const excerpt = this.options.excerpts?.get(problem.id);
    const farthest = farthestFollower(followers, this.#lookup);
    const chain = farthest ? causeChain(farthest, this.#lookup, rootOf(farthest, this.#lookup)) : [];
    const aboutLead = describeLead(problem, this.#lookup.object);
    return [
      `${bold(`${safeLine(where)}:`)} ${paint(bold(`${problem.severity}:`))} ${bold(safeLine(title))}`,
      ...(excerpt ? this.quote(excerpt, 1, paint) : []),
      ...this.field('message', problem.compilation?.messages.length ? [] : restOf(problem.message, title)),
      ...this.field('shown', aboutLead ? [aboutLead] : []),
      ...this.field('reason', problem.advice?.reason ? [describeReason(problem.advice.reason)] : []),
      ...this.field('why', problem.explanation ? [problem.explanation] : [], SHOWN_EXPLANATION),
      ...this.field('layout', problem.layout ? formatLayout(problem.layout) : []),
      ...this.#compilation(problem, excerpt ? lead : null),
      ...this.field('call', [...this.#call(problem, lead), ...this.caller(caller)]),
      ...this.field('objects', problem.labels?.length ? [foldedLabels(problem)] : []),
      ...this.field('groups', problem.debugGroups.length > 0 ? [problem.debugGroups.join(' › ')] : []),
      ...this.field('chain', formatChain(chain)),
      ...this.field('related', this.related(problem)),
      ...this.field('fix', problem.advice ? [problem.advice.fix, ...linesOf(problem.advice.snippet ?? '')] : []),
      ...this.field('in', this.#where(parts)),
      ...this.field('scope', this.#scope(problem)),
      ...this.field('simulated', reactionsOf(problem, followers)),
      ...this.field('count', withCount ? [countOf(parts, followers, onDevices(parts, this.#sources))] : []),
      ...this.field('note', isDependencyAdvice(problem) ? [dependencyAdviceNote(problem)] : []),
      ...problem.notes.flatMap(({ text }) => this.field('note', [text])),
    ];
  }

  /** `quoted` is the line that stands beneath the headline already. */
  #compilation({ compilation }: Problem, quoted: Location | null): string[] {
    if (!compilation) return [];
    const shader = this.#shaders(compilation.shader);
    const code = splitLines(shader?.code ?? '');
    const name = shader?.label || shader?.name || 'shader';
    const { messages } = compilation;
    const shown = messages.slice(0, SHOWN_COMPILATION_MESSAGES).flatMap((each) => {
      const excerpt = excerptOf(code, { line: each.lineNum, column: each.linePos }, 0);
      const inModule = each.lineNum > 0 ? `${clip(name, 80)}:${each.lineNum}:${each.linePos}` : name;
      const { origin } = each;
      const where = origin ? `${this.placeWithCaveat(origin)} (${inModule})` : inModule;
      const isQuoted = origin && quoted && samePlace(origin, quoted);
      return [
        ...this.field('wgsl', [`${where}: ${each.type}: ${compilationReason(each.message)}`], SHOWN_EXPLANATION),
        ...(excerpt && shader && !isQuoted
          ? this.quote(excerpt, each.length, this.colors[SEVERITY_COLORS[each.type]])
          : []),
      ];
    });
    return [...shown, ...this.field('', more(messages.length - SHOWN_COMPILATION_MESSAGES, 'message'))];
  }

  #call(problem: Problem, lead: Location | null): string[] {
    const { call, args, location, command, errorName } = problem;
    if (call === null) return [];
    const holder = command && this.#lookup.object(command.pass ?? command.encoder);
    const encoder = holder?.created && isOwnFrame(holder.created) ? nameObject(holder) : briefName(holder);
    const beneath = location && lead && !samePlace(location, lead);
    const own = callLocation(problem);
    const between = own && location && lead && !samePlace(own, location) && !samePlace(own, lead);
    return [
      clip(formatCall(call, args, this.#lookup.object), SHOWN_LINE / 2),
      ...(errorName ? [`${problem.kind === 'rejection' ? 'rejected with' : 'threw'} ${errorName}`] : []),
      ...(command ? [`command ${command.position} of ${command.total} in ${encoder}`] : []),
      ...(beneath ? [`made at ${this.placeWithCaveat(location)}`] : []),
      ...(between ? [`within ${this.placeWithCaveat(own)}`] : []),
    ];
  }

  caller(caller: Location | undefined): string[] {
    return caller ? [`called from ${this.placeWithCaveat(caller)}`] : [];
  }

  related(problem: Problem): string[] {
    // The scope has a line of its own.
    const pushed = this.#scopes(problem.scope)?.pushed;
    const related = problem.related.filter(({ location }) => !(pushed && location && samePlace(location, pushed)));
    const [shown, folded] = foldRelated(related, problem.kind === 'advice');
    const lines = shown.map((each) => formatRelated(each, this.#lookup.object, (at) => this.placeWithCaveat(at)));
    return [...lines, ...more(folded.length, 'call')];
  }

  #where(problems: Problem[]): string[] {
    const sources = problems.flatMap(({ source }) => this.#sources(source) ?? []);
    return describeSources(sources, (url) => this.path(url));
  }

  #scope(problem: Problem): string[] {
    if (problem.scope === null) return isScopable(problem) ? ['uncaptured'] : [];
    const scope = this.#scopes(problem.scope);
    const pushed = scope?.pushed ? ` pushed at ${this.placeWithCaveat(scope.pushed)}` : '';
    const hidden = problem.delivered === 0 && problem.kind !== 'advice' ? '; the page was not given this error' : '';
    return [`caught by the ${scope?.filter ?? 'error'} scope${pushed}${hidden}`];
  }
}

/** Fewer labels when they are long, so that the line's end, which says that there are more, is not cut off. */
function foldedLabels(problem: Problem): string {
  let most = SHOWN_LABELS;
  while (most > 1 && formatFoldedLabels(problem, most).length > SHOWN_LINE) most--;
  return formatFoldedLabels(problem, most);
}

/** What the page did about a simulated problem, and whether it went on to use what had failed. */
function reactionsOf(root: Problem, followers: Problem[]): string[] {
  const reaction = reactionTo(root);
  const missed = root.noticed && followers.some(({ simulated, noticed }) => simulated && !noticed);
  return reaction ? [reaction.sentence, ...(missed ? ['It did not catch all that followed from it.'] : [])] : [];
}

function isScopable({ kind, severity }: Problem): boolean {
  return severity === 'error' && ['validation', 'out-of-memory', 'internal', 'compilation'].includes(kind);
}

function countOf(roots: Problem[], followers: Problem[], devices: string): string {
  const total = (problems: Problem[]): number => problems.reduce((sum, { count }) => sum + count, 0);
  const followed = total(followers);
  return `${plural(total(roots), 'time')}${devices}${followed > 0 ? `, and ${plural(followed, 'error')} as a result` : ''}`;
}

export function linesOf(text: string): string[] {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  return [...lines.slice(0, SHOWN_MESSAGE_LINES), ...more(lines.length - SHOWN_MESSAGE_LINES, 'line')];
}

function restOf(message: string, title: string): string[] {
  return linesOf(message.slice(message.indexOf(title) + Math.min(title.length, SHOWN_LINE - 1)));
}

function more(count: number, noun: string): string[] {
  return count > 0 ? [`and ${plural(count, `more ${noun}`)}`] : [];
}

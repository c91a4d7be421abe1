/** Problems as a compiler prints them. */
import { causeChain, farthestFollower, formatChain, groupByRoot, lookupIn, type Lookup } from './chain';
import { clip } from './clip';
import { DEPENDENCY_ADVICE_NOTE, isDependencyAdvice } from './dependency-advice';
import { excerptOf, splitLines, type Excerpt } from './excerpt';
import { briefName, firstLine, formatCall, formatFoldedLabels, leadLocation, methodName, nameObject } from './names';
import { printableLine } from './printable';
import type { Location, Problem, Report, Severity, Source } from './types';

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
  followers: Problem[];
  /** Its first line, and the whole of it. */
  headline: string;
  text: string;
  /** A line for each related call. These tell apart two problems with the same headline. */
  related: string[];
}

const PLAIN: Colors = { bold: String, dim: String, red: String, yellow: String, cyan: String };
const SEVERITY_COLORS: Record<Severity, keyof Colors> = { error: 'red', warning: 'yellow', info: 'cyan' };

const SHOWN_LINE = 400;
const SHOWN_MESSAGE_LINES = 12;
const SHOWN_RELATED = 4;
const SHOWN_COMPILATION_MESSAGES = 10;
const SHOWN_LABELS = 8;
const LABEL_WIDTH = 9;

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function findings(report: Report, options: TextOptions = {}): Finding[] {
  const lookup = lookupIn(report);
  const writer = new FindingWriter(report, lookup, options);
  return Array.from(groupByRoot(report.problems, lookup), ([root, followers]) => {
    const lines = writer.finding(root, followers);
    return {
      root,
      followers,
      headline: lines[0] ?? '',
      text: lines.join('\n'),
      related: writer.related(root).map(safeLine),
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

const byId = <T extends { id: string }>(items: T[]): Map<string, T> => new Map(items.map((item) => [item.id, item]));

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

  /** Every line starts with text of ours, so that none can pass for a command to a CI runner. */
  field(label: string, lines: string[]): string[] {
    const margin = (index: number): string => this.colors.dim(`${(index > 0 ? '' : label).padStart(LABEL_WIDTH)} |`);
    return lines.map((line, index) => `${margin(index)} ${safeLine(line)}`);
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

  constructor(report: Report, lookup: Lookup, options: TextOptions) {
    super(options);
    this.#lookup = lookup;
    this.#scopes = byId(report.scopes);
    this.#shaders = byId(report.shaders);
    this.#sources = byId(report.sources);
  }

  finding(problem: Problem, followers: Problem[]): string[] {
    const { bold, [SEVERITY_COLORS[problem.severity]]: paint } = this.colors;
    const source = this.#sources.get(problem.source);
    const lead = leadLocation(problem);
    const where = lead ? this.place(lead) : this.path(source?.url ?? 'unknown');
    const title = firstLine(problem.message) || problem.kind;
    const excerpt = this.options.excerpts?.get(problem.id);
    const farthest = farthestFollower(followers, this.#lookup);
    return [
      `${bold(`${safeLine(where)}:`)} ${paint(bold(`${problem.severity}:`))} ${bold(safeLine(title))}`,
      ...(excerpt ? this.quote(excerpt, 1, paint) : []),
      ...this.field('message', problem.compilation?.messages.length ? [] : restOf(problem.message, title)),
      ...this.#compilation(problem),
      ...this.field('call', this.#call(problem, lead)),
      ...this.field('objects', problem.labels?.length ? [foldedLabels(problem)] : []),
      ...this.field('groups', problem.debugGroups.length > 0 ? [problem.debugGroups.join(' › ')] : []),
      ...this.field('chain', farthest ? formatChain(causeChain(farthest, this.#lookup)) : []),
      ...this.field('related', this.related(problem)),
      ...this.field('fix', problem.advice ? [problem.advice.fix, ...linesOf(problem.advice.snippet ?? '')] : []),
      ...this.field('in', this.#source(source)),
      ...this.field('scope', this.#scope(problem)),
      ...this.field('count', [countOf(problem, followers)]),
      ...this.field('note', isDependencyAdvice(problem) ? [DEPENDENCY_ADVICE_NOTE] : []),
      ...problem.notes.flatMap(({ text }) => this.field('note', [text])),
    ];
  }

  #compilation({ compilation }: Problem): string[] {
    if (!compilation) return [];
    const shader = this.#shaders.get(compilation.shader);
    const code = splitLines(shader?.code ?? '');
    const name = shader?.label || shader?.name || 'shader';
    const { messages } = compilation;
    const shown = messages.slice(0, SHOWN_COMPILATION_MESSAGES).flatMap((each) => {
      const excerpt = excerptOf(code, { line: each.lineNum, column: each.linePos }, 0);
      const where = each.lineNum > 0 ? `${clip(name, 80)}:${each.lineNum}:${each.linePos}` : name;
      return [
        ...this.field('wgsl', [`${where}: ${each.type}: ${firstLine(each.message)}`]),
        ...(excerpt && shader ? this.quote(excerpt, each.length, this.colors[SEVERITY_COLORS[each.type]]) : []),
      ];
    });
    return [...shown, ...this.field('', more(messages.length - SHOWN_COMPILATION_MESSAGES, 'message'))];
  }

  #call(problem: Problem, lead: Location | null): string[] {
    const { call, args, location, command, errorName } = problem;
    if (call === null) return [];
    const encoder = command && nameObject(this.#lookup.object(command.pass ?? command.encoder));
    const beneath = location && lead && !samePlace(location, lead);
    return [
      clip(formatCall(call, args, this.#lookup.object), SHOWN_LINE / 2),
      ...(errorName ? [`${problem.kind === 'rejection' ? 'rejected with' : 'threw'} ${errorName}`] : []),
      ...(command ? [`command ${command.position} of ${command.total} in ${encoder}`] : []),
      ...(beneath ? [`made at ${this.place(location)}`] : []),
    ];
  }

  related(problem: Problem): string[] {
    // The scope has a line of its own.
    const pushed = problem.scope === null ? null : this.#scopes.get(problem.scope)?.pushed;
    const related = problem.related.filter(({ location }) => !(pushed && location && samePlace(location, pushed)));
    const shown = related.slice(0, SHOWN_RELATED).map((each) => {
      const object = each.object === undefined ? undefined : this.#lookup.object(each.object);
      const lead = leadLocation(each);
      const about = object ? `${briefName(object)}: ` : '';
      return `${about}${each.role} ${methodName(each.call)}${lead ? ` at ${this.place(lead)}` : ''}`;
    });
    return [...shown, ...more(related.length - SHOWN_RELATED, 'call')];
  }

  #source(source: Source | undefined): string[] {
    return source && source.kind !== 'page' ? [`${source.kind.replace('-', ' ')} ${this.path(source.url)}`] : [];
  }

  #scope(problem: Problem): string[] {
    if (problem.scope === null) return isScopable(problem) ? ['uncaptured'] : [];
    const scope = this.#scopes.get(problem.scope);
    const pushed = scope?.pushed ? ` pushed at ${this.place(scope.pushed)}` : '';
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

function samePlace(a: Location, b: Location): boolean {
  return a.url === b.url && a.line === b.line && a.column === b.column;
}

function isScopable({ kind, severity }: Problem): boolean {
  return severity === 'error' && ['validation', 'out-of-memory', 'internal', 'compilation'].includes(kind);
}

function countOf(problem: Problem, followers: Problem[]): string {
  const followed = followers.reduce((sum, { count }) => sum + count, 0);
  return `${plural(problem.count, 'time')}${followed > 0 ? `, and ${plural(followed, 'error')} as a result` : ''}`;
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

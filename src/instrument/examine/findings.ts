/** What one examination has found, folded by line: the invisible draws by reason, and the skipped ones by cause. */
import { LIMITS } from '../../report/limits';
import type { Examination, InvisibleReason, Problem } from '../../report/types';
import type { CallSite } from '../model/call';
import type { CommandPlace } from '../model/command';
import { link, type Link } from '../model/failure';
import { Map, Set } from '../platform/builtins';
import { stackFramesOf } from '../platform/trace';
import { lineOf, type FindingRows, type Wording } from './finding-rows';
import type { Draw } from './read/work';
import { madeBy, type Finding } from './verdict/finding';

/** All of an engine's draws come from one line, so a problem names several causes and pipelines. */
const MOST_CAUSES = 4;
const MOST_LINKS = 12;

/** The draws from one line that have their answer. */
interface Line {
  examined: number;
  /** It has drawn more than once in a frame. */
  repeats: boolean;
  lastFrame: number;
  invisible: Map<InvisibleReason, Tally>;
}

/** Those of them that are invisible for one reason. */
interface Tally extends Omit<Wording, 'message'> {
  problem: Problem;
  count: number;
  /** By their words without the numbers. */
  causes: Map<string, string>;
  leavesMore: boolean;
}

/** A bundle may have been recorded while no stacks were taken. The executeBundles is then the nearest line that we have. */
const placeOf = ({ command, place, executedAt }: Draw): CommandPlace => (command.trace ? place : (executedAt ?? place));

const commandAt = ({ commands, index }: CommandPlace): CallSite => commands[index]!;

function linksOf(draw: Draw, { links }: Finding): Link[] {
  const { executedAt, pass } = draw;
  return [
    ...links.slice(0, MOST_LINKS),
    ...link('bundle executed by', executedAt && executedAt !== placeOf(draw) ? commandAt(executedAt) : null),
    ...link('in the pass begun by', links.some(({ call }) => call === pass.command) ? null : pass.command),
    // A command holds the page's real objects, and these links outlive the frame.
  ].map(({ call: { method, trace }, ...rest }) => ({ ...rest, call: { method, trace } }));
}

function messageOf({ examined, repeats }: Line, { problem, count, causes, leavesMore }: Tally): string {
  const what = leavesMore ? 'no colour' : 'nothing';
  const [first, ...others] = causes.values();
  const subject = problem.call?.endsWith('executeBundles') ? 'A draw in these bundles' : 'This draw';
  const inOthers = others.map((cause) => ` In another, ${cause}.`).join('');
  if (count === examined && !repeats && !inOthers) return `${subject} leaves ${what}: ${first}.`;
  if (count === 1) return `1 of the ${examined} draws examined from this line leaves ${what}: ${first}.`;
  const share = count === examined ? `All ${count}` : `${count} of the ${examined}`;
  return `${share} draws examined from this line leave ${what}. In the first, ${first}.${inOthers}`;
}

export class Findings {
  private readonly lines = new Map<string, Line>();
  /** Those whose problems lag behind. */
  private readonly changed = new Set<Line>();
  private readonly skipped = new Map<string, Examination['skipped'][number]>();

  constructor(
    private readonly rows: FindingRows,
    private readonly status: Examination,
  ) {}

  /** `finding` is null for a draw that leaves something. Call `publish` in the same task. */
  addExamined(draw: Draw, finding: Finding | null): void {
    const { frame } = draw.pass.submit;
    const name = lineOf(commandAt(placeOf(draw)));
    if (!this.lines.has(name))
      this.lines.set(name, { examined: 0, repeats: false, lastFrame: 0, invisible: new Map() });
    const line = this.lines.get(name)!;
    line.examined++;
    line.repeats ||= line.lastFrame === frame;
    line.lastFrame = frame;
    this.changed.add(line);
    this.status.examined++;
    if (finding) this.addInvisible(line, draw, finding);
  }

  addSkipped(what: Draw | CallSite, why: string): void {
    const site = 'place' in what ? commandAt(placeOf(what)) : what;
    const key = `${lineOf(site)} ${why}`;
    const isFull = this.skipped.size >= LIMITS.items - 1 && !this.skipped.has(key);
    let entry = this.skipped.get(isFull ? '' : key);
    if (!entry) {
      const stack = isFull ? [] : stackFramesOf(site.trace);
      const text = isFull ? 'Draws from further lines could not be examined either.' : why;
      entry = { why: text, count: 0, location: stack[0] ?? null, stack };
      this.skipped.set(isFull ? '' : key, entry);
      this.status.skipped.push(entry);
    }
    entry.count++;
  }

  /** Brings the problems up to date with the draws so far. */
  publish(): void {
    for (const line of this.changed)
      for (const tally of line.invisible.values())
        this.rows.word(tally.problem, { ...tally, message: messageOf(line, tally) });
    this.changed.clear();
  }

  private addInvisible({ invisible }: Line, draw: Draw, finding: Finding): void {
    const { reason, cause, remains, fix, declarations } = finding;
    this.status.invisible++;
    const problem = this.rows.count('invisible-draw', reason, placeOf(draw), draw.pass.submit);
    if (!problem) return;
    if (!invisible.has(reason))
      invisible.set(reason, {
        problem,
        count: 0,
        causes: new Map(),
        leavesMore: false,
        fix,
        declarations,
        links: linksOf(draw, finding),
      });
    const tally = invisible.get(reason)!;
    const { causes, links } = tally;
    const text = remains ? `${cause}; ${remains}` : cause;
    const words = text.replace(/between \S+ and |about |[-\d.]+|s\b/g, '');
    if (causes.size < MOST_CAUSES && !causes.has(words)) causes.set(words, text);
    if (tally.count++ > 0 && links.length < MOST_LINKS && !links.some(({ object }) => object === draw.pipeline))
      links.push(...madeBy('also with the pipeline', draw.pipeline));
    tally.leavesMore ||= remains !== undefined;
  }
}

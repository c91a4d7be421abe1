/** Writes what an examination finds into the record: a problem for each line and reason, and the list of skipped draws. */
import { isDependency } from '../../report/dependency';
import { LIMITS } from '../../report/limits';
import type { Examination, InvisibleReason } from '../../report/types';
import type { ExaminationRule } from '../../report/rules';
import type { Call, CallSite } from '../model/call';
import type { CommandPlace } from '../model/command';
import { failureOf, type Failure, type Link } from '../model/failure';
import { CommandCall } from '../model/passes';
import { Map, Math } from '../platform/builtins';
import { stackFramesOf } from '../platform/trace';
import { toRelated } from '../problems/details';
import type { Problems } from '../problems/problems';
import type { Entries } from '../problems/record/entries';
import type { Row } from '../problems/rows';
import type { Draw } from './read/work';
import type { CanvasMiss } from './verdict/canvas-flow';
import type { Finding } from './verdict/finding';

/** The draws from one line that have their answer. */
interface Line {
  examined: number;
  /** It has drawn more than once in a frame. */
  repeats: boolean;
  lastFrame: number;
  invisible: Map<InvisibleReason, Tally>;
}

interface Tally {
  key: string;
  first: Finding;
  failure: Failure;
  count: number;
  /** How many of those are counted in its problem. */
  recorded: number;
  lastFrame: number;
}

/** The line of the call and, if that is in a dependency, the user's own line that led to it. */
function lineOf({ method, trace }: CallSite): string {
  const frames = stackFramesOf(trace);
  const places = [frames[0], frames.find(({ url }) => !isDependency(url))];
  return `${method.name} ${places.map((frame) => frame && `${frame.url}:${frame.line}:${frame.column}`).join(' ')}`;
}

/** A bundle may have been recorded while no stacks were taken. The executeBundles is then the nearest line that we have. */
const placeOf = ({ command, place, executedAt }: Draw): CommandPlace => (command.trace ? place : (executedAt ?? place));

const commandOf = ({ commands, index }: CommandPlace): CallSite => commands[index]!;

function messageOf({ examined, repeats }: Line, { first, count, failure }: Tally): string {
  const leave = first.remains ? 'no colour' : 'nothing';
  const cause = `${first.cause}${first.remains ? `; ${first.remains}` : ''}.`;
  const subject = failure.call!.method.spec.reads ? 'This draw' : 'A draw in these bundles';
  if (count === examined && !repeats) return `${subject} leaves ${leave}: ${cause}`;
  if (count === 1) return `1 of the ${examined} draws examined from this line leaves ${leave}: ${cause}`;
  const share = count === examined ? `All ${count}` : `${count} of the ${examined}`;
  return `${share} draws examined from this line leave ${leave}. In the first, ${cause}`;
}

function toFailure(rule: ExaminationRule, place: CommandPlace, submit: Call, reason?: InvisibleReason): Failure {
  // Folding and mutes go by this message, so it leaves out the values, which change from frame to frame.
  const failure = failureOf('advice', `${rule} ${reason ?? ''}`, new CommandCall(place, submit), submit.target!.device);
  failure.severity = 'warning';
  failure.place = place;
  failure.details = { advice: { rule, fix: '', problems: [], ...(reason && { reason }) } };
  return failure;
}

/** The problems of all examinations, so that a later one adds to the problem of an earlier one. */
export class FindingRows {
  private readonly byKey = new Map<string, Failure>();

  constructor(
    private readonly problems: Problems,
    private readonly entries: Entries,
  ) {}

  /** Adds `count` occurrences to the problem with this key, which is made from `failure` if there is none. */
  add(key: string, failure: Failure, count: number, update: (row: Row) => void): void {
    const { problems, entries } = this;
    const { rows } = problems;
    const known = this.byKey.get(key);
    if (!known) {
      this.byKey.set(key, failure);
      problems.recordFailure(failure);
      // One without a stack would wait for a repeat, and none is coming.
      if (!failure.call!.trace) problems.releaseHeld();
    }
    rows.whenCounted(known ?? failure, (row) => {
      if (!row || !rows.isInRecord(row)) return;
      row.problem.count += known ? count : count - 1;
      update(row);
      entries.store.put('problems', row.problem);
    });
  }

  describe({ problem }: Row, message: string, fix: string, links: Link[]): void {
    problem.message = message;
    problem.advice!.fix = fix;
    problem.related = links.slice(0, LIMITS.related).map((link) => toRelated(link, this.entries.objects));
  }

  /** Call it when the record is cleared. */
  forget(): void {
    this.byKey.clear();
  }
}

/** The findings of one examination. */
export class Findings {
  private readonly lines = new Map<string, Line>();
  private readonly skipped = new Map<string, Examination['skipped'][number]>();
  private canvasProblem: { key: string; failure: Failure } | null = null;

  constructor(
    private readonly rows: FindingRows,
    private readonly status: Examination,
  ) {}

  /** `finding` is null for a draw that leaves something. */
  addExamined(draw: Draw, submit: Call, finding: Finding | null): void {
    const place = placeOf(draw);
    const name = lineOf(commandOf(place));
    const line = this.lines.get(name) ?? {
      examined: 0,
      repeats: false,
      lastFrame: 0,
      invisible: new Map<InvisibleReason, Tally>(),
    };
    this.lines.set(name, line);
    line.examined++;
    line.repeats ||= line.lastFrame === submit.frame;
    line.lastFrame = submit.frame;
    this.status.examined++;
    if (!finding) return;
    this.status.invisible++;
    const { reason } = finding;
    if (!line.invisible.has(reason)) {
      const failure = toFailure('invisible-draw', place, submit, reason);
      const executed = draw.executedAt && draw.executedAt !== place ? [commandOf(draw.executedAt)] : [];
      const links = [
        ...finding.links,
        ...executed.map((call) => ({ role: 'bundle executed by', call })),
        ...(finding.links.some(({ call }) => call === draw.pass.command)
          ? []
          : [{ role: 'in the pass begun by', call: draw.pass.command }]),
      ];
      const first = { ...finding, links };
      line.invisible.set(reason, { key: `${name} ${reason}`, first, failure, count: 0, recorded: 0, lastFrame: 0 });
    }
    const tally = line.invisible.get(reason)!;
    tally.count++;
    tally.lastFrame = submit.frame;
  }

  addSkipped(what: Draw | CallSite, why: string): void {
    const site = 'place' in what ? commandOf(placeOf(what)) : what;
    const key = `${lineOf(site)} ${why}`;
    const isFull = this.skipped.size >= LIMITS.items - 1 && !this.skipped.has(key);
    let entry = this.skipped.get(isFull ? '' : key);
    if (!entry) {
      const stack = isFull ? [] : stackFramesOf(site.trace);
      entry = {
        why: isFull ? 'Draws from further lines could not be examined either.' : why,
        count: 0,
        location: stack[0] ?? null,
        stack,
      };
      this.skipped.set(isFull ? '' : key, entry);
      this.status.skipped.push(entry);
    }
    entry.count++;
  }

  /** Brings the problems up to date with the draws so far. */
  record(): void {
    for (const line of this.lines.values()) {
      for (const tally of line.invisible.values()) {
        const { key, failure, first, count, recorded, lastFrame } = tally;
        tally.recorded = count;
        this.rows.add(key, failure, count - recorded, (row) => {
          row.problem.lastFrame = Math.max(row.problem.lastFrame, lastFrame);
          if (recorded === 0) this.rows.describe(row, '', first.fix, first.links);
          row.problem.message = messageOf(line, tally);
        });
      }
    }
  }

  recordCanvasMiss({ pass, submit, cause, fix, links }: CanvasMiss): void {
    if (this.canvasProblem) return;
    const { key, failure } = (this.canvasProblem = {
      key: `${lineOf(pass.command)} nothing-on-canvas`,
      failure: toFailure('nothing-on-canvas', pass.place, submit),
    });
    this.rows.add(key, failure, 1, (row) => {
      row.problem.severity = 'warning';
      this.rows.describe(row, `Nothing drawn reaches the canvas: ${cause}.`, fix, links);
    });
  }

  /** A page that is still loading may draw only to textures for a while. A problem cannot be taken back, only toned down. */
  noteCanvasReached(): void {
    if (!this.canvasProblem) return;
    this.rows.add(this.canvasProblem.key, this.canvasProblem.failure, 0, ({ problem }) => {
      problem.severity = 'info';
      problem.message = 'Nothing drawn in the first frames reached the canvas, but later frames draw to it.';
      problem.advice!.fix = 'Nothing needs to change if those frames only prepare textures.';
    });
    this.canvasProblem = null;
  }
}

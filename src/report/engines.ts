/** The paths that the user has marked as an engine's, such as a copy of one in `vendor/`. */
import { cached } from './collections';
import { withLead } from './lead';
import { changeLocations, changeProblemLocations, type Change } from './locations';
import type { Pattern } from './patterns';
import type { Problem, Report } from './types';

/** Gives copies of reports in which the frames under those paths are an engine's, and the leads are chosen anew. */
export class EngineMarker {
  readonly #patterns: readonly Pattern[];
  readonly #verdicts = new Map<string, boolean>();
  /** The panel marks its whole report for each update, in which most problems are the same objects as before. */
  readonly #marked = new WeakMap<Problem, Problem>();

  /** A pattern is tried on the URL of a source, and on that of the script that it was bundled into. */
  constructor(patterns: readonly Pattern[]) {
    this.#patterns = patterns;
  }

  mark(report: Report): Report {
    if (this.#patterns.length === 0) return report;
    const problems = report.problems.map((problem) =>
      cached(this.#marked, problem, () => withLead(changeProblemLocations(problem, this.markLocation))),
    );
    return { ...changeLocations({ ...report, problems: [] }, this.markLocation), problems };
  }

  readonly markLocation: Change = (location) =>
    this.#matches(location.url) || (location.generated && this.#matches(location.generated.url))
      ? { ...location, ignored: true }
      : location;

  #matches(url: string): boolean {
    return cached(this.#verdicts, url, () => this.#patterns.some((pattern) => pattern(url)));
  }
}

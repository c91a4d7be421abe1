/** The check of one test file. It tells the problems of each test from those of the others, and of the file's own code. */
import type { Client } from '../../instrument';
import { activate } from '../../library/options';
import type { Explainer } from '../../page/explainer';
import type { ActiveSimulation } from '../../protocol/simulation';
import type { SourceMapper } from '../../report/source-maps';
import { safeLine } from '../../report/text';
import type { Report } from '../../report/types';
import { analyse, hasFindings } from '../evidence';
import type { NewFaults } from '../new-faults';
import { checkOptions, checkPatterns, type CheckOptions, type ProblemPattern } from '../options';
import { isMet, judge, judgeRecorder, withoutIgnoredIn, type Evidence } from '../verdict';
import { shownPath, type Host } from './host';

export interface SharedRecorder {
  client: Client;
  explainer: Explainer;
  faults: NewFaults;
}

/** The part of Vitest's test that is read here. */
export interface Test {
  name: string;
  result?: { state: string };
}

/** What a test, or the file outside its tests, has asked for. */
interface Wishes {
  options: CheckOptions;
  ignore: ProblemPattern[];
  expected: ProblemPattern[];
  /** Null where a test leaves it to the file. */
  simulate: ActiveSimulation[] | null;
}

/** A time in which tests run without a break. It has several only with `concurrent`. */
interface Run extends Wishes {
  tests: Set<Test>;
  running: Set<Test>;
  started: Promise<void>;
}

const MOST_NAMES = 5;

const noWishes = (): Wishes => ({ options: {}, ignore: [], expected: [], simulate: null });
const nameOf = ({ name }: Test): string => `"${safeLine(name)}"`;

function namesOf(tests: ReadonlySet<Test>): string {
  const names = [...tests].slice(0, MOST_NAMES).map(nameOf).join(', ');
  return tests.size > MOST_NAMES ? `${names} and ${tests.size - MOST_NAMES} more` : names;
}

/** It has no stack frames, since they would be ours, and the text names the lines that matter. */
function toError(text: string): Error {
  const error = new Error(text);
  error.stack = `Error: ${text}`;
  return error;
}

export class FileCheck {
  hasHooks = false;

  readonly #file = noWishes();
  #run: Run | null = null;
  /** What belongs to no single test, and so fails the file. */
  readonly #fileFailures: string[] = [];
  /** The file's expected problems that have come. */
  readonly #met = new Set<ProblemPattern>();
  readonly #mapper: SourceMapper;

  constructor(
    readonly path: string,
    private readonly recorder: SharedRecorder,
    private readonly host: Host,
  ) {
    this.#mapper = host.createMapper();
    this.#applySettings();
  }

  configure(options: CheckOptions): void {
    checkOptions(options);
    const run = this.#run;
    if (run && run.running.size > 1) {
      throw new Error(
        'WebGPU Errors: a concurrent test cannot simulate or change options, which would affect the others.',
      );
    }
    const wishes = run ?? this.#file;
    wishes.options = { ...wishes.options, ...options };
    if (options.simulate !== undefined) wishes.simulate = activate([options.simulate]);
    this.#applySettings();
  }

  expectProblem(pattern: ProblemPattern): void {
    checkPatterns('expectProblem', [pattern]);
    (this.#run ?? this.#file).expected.push(pattern);
  }

  ignore(patterns: ProblemPattern[]): void {
    checkPatterns('ignore', patterns);
    (this.#run ?? this.#file).ignore.push(...patterns);
  }

  async report(): Promise<Report> {
    const { explainer, faults } = this.recorder;
    const options = this.#optionsFor(this.#run);
    return withoutIgnoredIn(await this.#evidence(faults.peek(await explainer.report()), options, true), options);
  }

  async clear(): Promise<void> {
    if (this.#run && this.#run.tests.size > 1) {
      throw new Error("WebGPU Errors: a concurrent test cannot clear, which would hide the others' problems.");
    }
    // A fault is no problem of the test's, and cannot be cleared away.
    const fault = judgeRecorder(await this.#take());
    if (fault) throw toError(fault);
  }

  async startTest(test: Test): Promise<void> {
    const run = (this.#run ??= {
      ...noWishes(),
      tests: new Set(),
      running: new Set(),
      started: this.#judgeOutside(`before ${nameOf(test)}`),
    });
    run.tests.add(test);
    run.running.add(test);
    await run.started;
  }

  async endTest(test: Test): Promise<void> {
    const run = this.#run;
    if (!run?.running.delete(test) || run.running.size > 0) return;
    const recorded = await this.#take().finally(() => {
      if (run.running.size === 0) this.#run = null;
      this.#applySettings();
    });
    const states = [...run.tests].map(({ result }) => result?.state);
    if (states.every((state) => state === 'skip')) return;
    const options = this.#optionsFor(run);
    const evidence = await this.#evidence(recorded, options, hasFindings(recorded) || run.expected.length > 0);
    const isComplete = run.running.size === 0 && states.every((state) => state === 'pass');
    const failure = judge(
      evidence,
      { ...options, expected: run.expected, adapterHint: this.host.adapterHint },
      isComplete,
    );
    // A concurrent test may have started meanwhile. The run then goes on, and need not have these problems again.
    const met = run.expected.filter((pattern) => isMet(pattern, evidence));
    run.ignore.push(...met);
    run.expected = run.expected.filter((pattern) => !met.includes(pattern));
    if (failure && run.tests.size === 1) throw toError(failure);
    if (!failure) return;
    this.#fileFailures.push(
      `In one or more of the concurrent tests ${namesOf(run.tests)}. To learn which, run them without \`concurrent\`.\n${failure}`,
    );
  }

  async endFile(): Promise<void> {
    await this.#judgeOutside('after the last one', true);
    this.#file.simulate = null;
    this.#applySettings();
    if (this.#fileFailures.length > 0) throw toError(this.#fileFailures.splice(0).join('\n\n'));
  }

  /** For the file's top level, and its `beforeAll` and `afterAll` hooks. */
  async #judgeOutside(when: string, isLast = false): Promise<void> {
    const recorded = await this.#take();
    const options = this.#optionsFor(null);
    const { expected } = this.#file;
    const evidence = await this.#evidence(recorded, options, hasFindings(recorded));
    for (const pattern of expected) if (isMet(pattern, evidence)) this.#met.add(pattern);
    const ignore = [...(options.ignore ?? []), ...expected];
    const missing = expected.filter((pattern) => !this.#met.has(pattern));
    const failure = judge(
      evidence,
      { ...options, ignore, expected: missing, adapterHint: this.host.adapterHint },
      isLast,
    );
    if (failure) this.#fileFailures.push(`Outside any test, ${when}:\n${failure}`);
  }

  /** What has happened since the last call, once the browser has reported the errors of all calls so far. */
  async #take(): Promise<Report> {
    const { client, explainer, faults } = this.recorder;
    const report = await explainer.report();
    client.startAfresh?.(true);
    return faults.take(report);
  }

  #optionsFor(run: Run | null): CheckOptions {
    const options = { ...this.#file.options, ...run?.options };
    return { ...options, ignore: [...(options.ignore ?? []), ...this.#file.ignore, ...(run?.ignore ?? [])] };
  }

  #applySettings(): void {
    const { client, explainer } = this.recorder;
    const { disabledAdvice = [], explain = false } = this.#optionsFor(this.#run);
    client.configure({ disabledAdvice, explain, simulate: this.#run?.simulate ?? this.#file.simulate ?? [] });
    if (explain) explainer.explainFirstFrames();
  }

  async #evidence(recorded: Report, options: CheckOptions, isWorthMapping: boolean): Promise<Evidence> {
    // The test file stands for the iframe or the process that Vitest runs it in, which means nothing to its author.
    const url = `file:///${encodeURI(this.path).replace(/^\//, '')}`;
    const report = {
      ...recorded,
      sources: recorded.sources.map((source) => ({ ...source, kind: 'page' as const, url })),
    };
    const mapped = isWorthMapping && (await analyse(this.host.withUrls(report), this.#mapper, options));
    return { report, path: shownPath, ...mapped };
  }
}

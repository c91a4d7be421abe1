/** The check of one test, or of one `beforeAll` or `afterAll` hook. */
import { writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { TestInfo } from '@playwright/test';
import { activate } from '../../library/options';
import { findBehindServer, findFile, pathFor, readProjectFile } from '../../node/project-files';
import { listLoaded, pageLoader } from '../../node/recording/page-loader';
import type { Simulation } from '../../protocol/simulation';
import { plural } from '../../report/plural';
import { SourceMapper } from '../../report/source-maps';
import type { Report } from '../../report/types';
import { analyse, hasFindings } from '../evidence';
import { checkOptions, checkPatterns, type CheckOptions, type ProblemPattern } from '../options';
import { judge, judgeRecorder, withoutIgnoredIn, type Evidence } from '../verdict';
import type { Browsers } from './browsers';

const ADAPTER_HINT =
  'If no request gets an adapter, the browser lacks a GPU that it can use. For Chromium, put ' +
  "`launchOptions: launchOptions({ software: true })` in the config's `use`. `launchOptions` comes from 'webgpu-errors/playwright'.";

/** How a test fails on a page that has no `navigator.gpu`, in Chromium and in Firefox. */
const LACKS_WEBGPU = /reading 'requestAdapter'|navigator\.gpu is undefined/;
const SECURE_CONTEXT_HINT =
  'The page has no navigator.gpu. WebGPU needs a secure context: HTTPS, localhost or a file. ' +
  'about:blank is none, so go to such a page before setContent or evaluate.';

const EVALUATED_HINT =
  '<anonymous> is code without a file, such as a function given to page.evaluate. Its lines count from where it starts.';

/** Playwright would take each line of the stack that ends in a position for a frame, and print it a second time. */
const toTestError = (text: string): Error => Object.assign(new Error(text), { stack: '' });

export class Check {
  readonly #expected: ProblemPattern[] = [];
  readonly #ignore: ProblemPattern[];
  readonly #folders: string[];
  readonly #mapper: SourceMapper;
  #verdicts = 0;

  constructor(
    private readonly browsers: Browsers,
    private readonly options: CheckOptions,
    private readonly info: TestInfo,
  ) {
    checkOptions(options);
    this.#ignore = [...(options.ignore ?? [])];
    const { configFile } = info.config;
    const project = configFile ? dirname(configFile) : process.cwd();
    const folders = (this.#folders = options.root ? [resolve(project, options.root)] : [project, process.cwd()]);
    this.#mapper = new SourceMapper(
      pageLoader(() => [...browsers.realms(), ...browsers.everyRealm()], browsers.visited),
      {
        list: () => listLoaded(browsers.realms(), browsers.requested()),
        readLocal: (url) => readProjectFile(this.#fileOf(url), folders),
      },
    );
  }

  async start(): Promise<void> {
    const { explain = false, disabledAdvice = [], simulate = [] } = this.options;
    // The mapper keeps what it loads for this.
    this.browsers.beforeClose = (report) => this.#evidence(report, hasFindings(report));
    await this.browsers.configure({ explain, disabledAdvice, simulate: activate([simulate]) });
  }

  expectProblem(pattern: ProblemPattern): void {
    checkPatterns('expectProblem', [pattern]);
    this.#expected.push(pattern);
  }

  ignore(patterns: ProblemPattern[]): void {
    checkPatterns('ignore', patterns);
    this.#ignore.push(...patterns);
  }

  async simulate(what: (Simulation | readonly Simulation[])[]): Promise<void> {
    await this.browsers.configure({ simulate: activate(what) });
  }

  async report(): Promise<Report> {
    return withoutIgnoredIn(await this.#evidence(await this.browsers.peek(), true), { ignore: this.#ignore });
  }

  async clear(): Promise<void> {
    // A fault is no problem of the page's, and cannot be cleared away.
    const fault = judgeRecorder(await this.browsers.take());
    if (fault) throw toTestError(fault);
  }

  /** Throws if what has happened since the last call fails the test. Only the first call asks for expected problems. */
  async judge({ attachIfClean = false } = {}): Promise<void> {
    const { info, browsers } = this;
    const isFirst = this.#verdicts++ === 0;
    const recorded = await browsers.take();
    if (info.status === 'skipped') return;
    const expected = this.#expected;
    const evidence = await this.#evidence(recorded, hasFindings(recorded) || expected.length > 0);
    const rules = { ...this.options, ignore: this.#ignore, expected, adapterHint: ADAPTER_HINT };
    const failure = judge(evidence, rules, isFirst && info.status === 'passed');
    if (failure || hasFindings(recorded) || (attachIfClean && recorded.sources.length > 0))
      await this.#attach(withoutIgnoredIn(evidence, rules));
    if (failure) throw toTestError(/^<anonymous>:\d/m.test(failure) ? `${failure}\n\n${EVALUATED_HINT}` : failure);
    if (isFirst && info.errors.some(({ message = '' }) => LACKS_WEBGPU.test(message)))
      throw toTestError(SECURE_CONTEXT_HINT);
  }

  async end(): Promise<void> {
    const { browsers } = this;
    if (browsers.unrecordedWorkers > 0) {
      const description = `The test started ${plural(browsers.unrecordedWorkers, 'worker')}; workers are checked only in Chromium.`;
      this.info.annotations.push({ type: 'webgpu-errors', description });
    }
    try {
      await this.judge();
    } finally {
      await browsers.configure({ simulate: [] });
      browsers.endTest();
    }
  }

  /** The dev server may serve the project under a base path, which `baseURL` then has too. */
  #fileOf(url: string): string | null {
    const { baseURL = '' } = this.info.project.use;
    return URL.canParse(baseURL) ? findBehindServer(url, baseURL, this.#folders) : findFile(url, this.#folders);
  }

  async #evidence(report: Report, isWorthMapping: boolean): Promise<Evidence> {
    const path = (url: string): string => pathFor(url, this.#fileOf(url));
    return { report, path, ...(isWorthMapping && (await analyse(report, this.#mapper, this.options))) };
  }

  async #attach(report: Report): Promise<void> {
    const { attachments } = this.info;
    const earlier = attachments.filter(({ name }) => name === 'webgpu-errors').length;
    const path = this.info.outputPath(`webgpu-errors${earlier > 0 ? `-${earlier + 1}` : ''}.json`);
    await writeFile(path, JSON.stringify(report, null, 2));
    attachments.push({ name: 'webgpu-errors', contentType: 'application/json', path });
  }
}

/** `webgpu-errors/playwright`: Playwright's `test`, with which a test fails on a WebGPU problem of its pages. */
import {
  test as base,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestType,
} from '@playwright/test';
import type { Simulation } from '../../protocol/simulation';
import type { Report } from '../../report/types';
import type { CheckOptions, ProblemPattern } from '../options';
import { Browsers } from './browsers';
import { Check } from './check';
import { watchLaunches } from './launches';

export { expect } from '@playwright/test';
export { launchOptions, type WebGpuLaunchOptions } from '../../node/playwright-launch';
export type { Problem, Report } from '../../report/types';
export type { CheckOptions, ProblemPattern, Simulation };

/** The fixture `webgpu`. All that it is told ends with the test. */
export interface WebGpuFixture {
  /** The test fails unless such a problem comes, before this call or after it. The problem itself does not fail it. */
  expectProblem(pattern: ProblemPattern): void;
  /** These problems do not fail the test, whether they come or not. */
  ignore(...patterns: ProblemPattern[]): void;
  /** Causes these failures in present and later documents and workers, in place of earlier ones. With none, it ends them. */
  simulate(...what: (Simulation | readonly Simulation[])[]): Promise<void>;
  /** The test's problems so far, source-mapped and without those that are ignored. */
  report(): Promise<Report>;
  /** Forgets the test's problems so far, so that they do not fail it. */
  clear(): Promise<void>;
}

/** For `defineConfig<WebGpuOptions>`. */
export interface WebGpuOptions {
  webgpuErrors: CheckOptions;
}

export type WebGpuTest = TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & WebGpuOptions & { webgpu: WebGpuFixture },
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
>;

/**
 * Playwright also sets such a fixture up for each `beforeAll` and `afterAll` hook, so that their problems are not blamed
 * on a test. Its types know only `true`.
 */
const IN_HOOKS_TOO = 'all-hooks-included' as unknown as true;

export const test: WebGpuTest = base.extend<
  WebGpuOptions & { webgpu: WebGpuFixture; _webgpuCheck: Check },
  { _webgpuBrowsers: Browsers }
>({
  webgpuErrors: [{}, { option: true }],

  _webgpuBrowsers: [
    async ({ playwright, launchOptions, channel }, use) => {
      const browsers = new Browsers();
      const types = [playwright.chromium, playwright.firefox, playwright.webkit];
      const undo = types.map((type) => watchLaunches(type, { ...launchOptions, channel }, browsers));
      await use(browsers);
      for (const each of undo) each();
    },
    { scope: 'worker', auto: true, box: true },
  ],

  // It may have been connected to, and not launched.
  browser: [
    async ({ _webgpuBrowsers, browser }, use) => {
      await _webgpuBrowsers.watchBrowser(browser);
      await use(browser);
    },
    { scope: 'worker', box: true, timeout: 0 },
  ],

  // It needs no browser, so a test without a page starts none.
  _webgpuCheck: [
    async ({ _webgpuBrowsers, webgpuErrors }, use, info) => {
      const check = new Check(_webgpuBrowsers, webgpuErrors, info);
      await check.start();
      await use(check);
      await check.end();
    },
    { auto: IN_HOOKS_TOO, box: true, title: 'WebGPU check' },
  ],

  // The verdict comes before the context is closed, which is when Playwright decides whether to keep a video.
  context: [
    async ({ _webgpuBrowsers, _webgpuCheck, context }, use) => {
      await _webgpuBrowsers.watchContext(context);
      await use(context);
      _webgpuBrowsers.release(context);
      await _webgpuCheck.judge({ attachIfClean: true });
    },
    { scope: 'test', box: true },
  ],

  // A project may have replaced `context` with one of its own, from a browser that it has connected to.
  page: [
    async ({ _webgpuBrowsers, page }, use) => {
      await _webgpuBrowsers.watchContext(page.context());
      await use(page);
    },
    { scope: 'test', box: true },
  ],

  webgpu: [
    ({ _webgpuCheck: check }, use) =>
      use({
        expectProblem: (pattern) => check.expectProblem(pattern),
        ignore: (...patterns) => check.ignore(patterns),
        simulate: (...what) => check.simulate(what),
        report: () => check.report(),
        clear: () => check.clear(),
      }),
    { box: true },
  ],
});

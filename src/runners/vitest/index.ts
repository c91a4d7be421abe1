/** `webgpu-errors/vitest`: a setup file with which a test fails on its WebGPU problems, and the helpers for tests. */
import { beforeAll, beforeEach, expect } from 'vitest';
import type { Simulation } from '../../protocol/simulation';
import type { Report } from '../../report/types';
import type { CheckOptions, ProblemPattern } from '../options';
import type { FileCheck } from './file-check';

export type { Problem, Report } from '../../report/types';
export type { CheckOptions, ProblemPattern, Simulation };

/**
 * This module runs several times: as the setup file of each test file, and again where a test imports it, since Vite
 * serves that under another URL. So what they share is kept on the global object, and is loaded only once.
 */
const shared = globalThis as unknown as Record<symbol, Promise<(path: string) => FileCheck> | undefined>;
const checkOf = await (shared[Symbol.for('webgpu-errors.vitest')] ??= import('./start').then(({ start }) => start()));

/** Without isolation, a module that has been imported before does not run again, so each helper comes through here. */
function currentCheck(): FileCheck {
  const check = checkOf(expect.getState().testPath ?? '');
  if (check.hasHooks) return check;
  check.hasHooks = true;
  // These are the file's first hooks, so what they leave to be done afterwards comes after the user's own.
  beforeAll(() => () => check.endFile());
  beforeEach(async ({ task, onTestFinished }) => {
    onTestFinished(() => check.endTest(task));
    await check.startTest(task);
  });
  return check;
}

currentCheck();

/** Changes these options: within a test for that test, and elsewhere for the test file. */
export function configure(options: CheckOptions): void {
  currentCheck().configure(options);
}

/** The test fails unless such a problem comes, before this call or after it. The problem itself does not fail it. */
export function expectProblem(pattern: ProblemPattern): void {
  currentCheck().expectProblem(pattern);
}

/** These problems do not fail the test, whether they come or not. Outside a test, this holds for the test file. */
export function ignore(...patterns: ProblemPattern[]): void {
  currentCheck().ignore(patterns);
}

/** Causes these failures until the test ends, in place of earlier ones. Outside a test, until the test file ends. */
export function simulate(...what: (Simulation | readonly Simulation[])[]): void {
  currentCheck().configure({ simulate: what.flat() });
}

/** The test's problems so far, source-mapped and without those that are ignored. */
export function report(): Promise<Report> {
  return currentCheck().report();
}

/** Forgets the problems of the test's calls so far, so that they do not fail it. */
export function clear(): Promise<void> {
  return currentCheck().clear();
}

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Browser } from 'puppeteer-core';
import type { Recording } from '../../node/recording/recording';
import { describeProgress } from '../../report/examination-words';
import type { Pattern } from '../../report/patterns';
import { toReport } from '../../report/reducer';
import { plural } from '../../report/text';
import { startBrowser } from '../common/browser';
import { messageOf } from '../common/deadline';
import type { Lifetime, Owned } from '../common/lifetime';
import { resolveTargets, type Target } from '../common/targets';
import { checkPage, type PageOptions } from './check-page';
import { withoutIgnored, type FailurePolicy } from '../../report/failure-policy';
import { asJson, asJUnit, asText, caveats, exitCode, type Outcome } from './output';
import { Progress } from './progress';
import { NOTHING_UNCAUGHT } from './uncaught';

export interface CheckOptions extends PageOptions, FailurePolicy {
  ignore?: Pattern[];
  json?: boolean;
  junit?: string;
  root?: string;
  software?: boolean;
}

/** Checks each page in turn, and gives the exit code. */
export async function check(pages: string[], options: CheckOptions, lifetime: Lifetime): Promise<number> {
  // Empty the file first, so that a bad path fails before the long wait, and no earlier run's result stays in it.
  if (options.junit !== undefined) save(options.junit, '');
  const progress = new Progress(process.stderr);
  await lifetime.own(Promise.resolve(progress), () => progress.clear());
  const outcomes: Outcome[] = [];

  for await (const outcome of checkAll(pages, options, lifetime, progress)) {
    progress.clear();
    // After Ctrl-C the browser is being closed, so a failure here says nothing about the page.
    if (lifetime.ending) return 2;
    outcomes.push(outcome);
    if (!options.json) process.stdout.write(asText(outcome, options));
    process.stderr.write(caveats(outcome));
  }
  if (options.json) process.stdout.write(asJson(outcomes));
  if (options.junit !== undefined) save(options.junit, asJUnit(outcomes, options));
  return exitCode(outcomes, options);
}

async function* checkAll(
  pages: string[],
  options: CheckOptions,
  lifetime: Lifetime,
  progress: Progress,
): AsyncGenerator<Outcome> {
  let browser: Owned<Browser> | undefined;

  async function checkTarget(target: Target): Promise<Outcome> {
    progress.show(() => `Starting ${options.browser}`);
    browser ??= await startBrowser(lifetime, {
      browser: options.browser,
      software: options.software,
      // Reading Firefox's own warnings takes the same privileges as driving its devtools.
      extensions: options.browser === 'firefox',
      workerEvents: true,
    });
    const started = Date.now();
    const seconds = (): number => (Date.now() - started) / 1_000;
    const result = await checkPage(browser.resource, target, options, (step, recording) =>
      progress.show(() => `${target.name}: ${step} (${seconds().toFixed(0)} s, ${describeCounts(recording)})`),
    );
    const report = withoutIgnored(result.report, options.ignore ?? [], target.path);
    const ignored = result.report.problems.length - report.problems.length;
    return { ...result, report, ignored, explained: options.explain, target, seconds: seconds() };
  }

  for (const page of pages) {
    let targets: Target[];
    try {
      targets = await resolveTargets(page, lifetime, options.root);
    } catch (error) {
      yield unchecked(page, error);
      continue;
    }
    for (const target of targets) {
      const outcome = await checkTarget(target).catch((error: unknown) => unchecked(target.name, error));
      yield outcome;
      if (outcome.closed) continue;
      await browser?.release();
      browser = undefined;
    }
  }
}

function describeCounts({ devices, problems, examination }: Recording): string {
  const examining = examination.state === 'examining' ? `, ${describeProgress(examination)} examined` : '';
  return `${plural(devices, 'device')}, ${plural(problems, 'problem')}${examining}`;
}

function unchecked(name: string, error: unknown): Outcome {
  const nothing = { report: toReport([]), excerpts: new Map(), notes: [], closed: false, seconds: 0, ignored: 0 };
  return { ...nothing, uncaught: NOTHING_UNCAUGHT, target: { name, path: String }, failure: messageOf(error) };
}

function save(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new Error(`Could not write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

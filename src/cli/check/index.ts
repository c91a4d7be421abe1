import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isSameCertificate, type LocalCertificate } from '../../node/certificates';
import type { Recording } from '../../node/recording/recording';
import { describeProgress } from '../../report/examination-words';
import type { Pattern } from '../../report/patterns';
import { toReport } from '../../report/reducer';
import { plural } from '../../report/text';
import { startBrowser, type StartedBrowser } from '../common/browser';
import { messageOf } from '../common/deadline';
import type { Lifetime } from '../common/lifetime';
import { resolveTargets, unusedHeaders, type Target, type TargetOptions } from '../common/targets';
import { checkPage, type PageOptions } from './check-page';
import { withoutIgnored, type FailurePolicy } from '../../report/failure-policy';
import { sourceMapHint, type Hints } from './hints';
import { asJson, asJUnit, asText, caveats, exitCode, type Outcome } from './output';
import { Progress } from './progress';
import { NOTHING_UNCAUGHT } from './uncaught';

export interface CheckOptions extends PageOptions, TargetOptions, FailurePolicy {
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
  const hinted: Hints = {};

  for await (const outcome of checkAll(pages, options, lifetime, progress)) {
    progress.clear();
    // After Ctrl-C the browser is being closed, so a failure here says nothing about the page.
    if (lifetime.ending) return 2;
    outcomes.push(outcome);
    if (!options.json) process.stdout.write(asText(outcome, options));
    const hints = Object.entries(outcome.hints).flatMap(([topic, text]) => (topic in hinted ? [] : [text]));
    Object.assign(hinted, outcome.hints);
    process.stderr.write(caveats(outcome, hints));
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
  let browser: StartedBrowser | undefined;
  const trusted: LocalCertificate[] = [];

  async function checkTarget(target: Target): Promise<Outcome> {
    progress.show(() => `Starting ${options.browser}`);
    const { certificate } = target;
    if (certificate && !trusted.some((each) => isSameCertificate(each, certificate))) {
      // Chromium is told of certificates when it starts.
      trusted.push(certificate);
      await browser?.release();
      browser = undefined;
    }
    browser ??= await startBrowser(lifetime, {
      browser: options.browser,
      software: options.software,
      experimental: options.experimental,
      insecure: options.insecure,
      trusted,
      // Reading Firefox's own warnings takes the same privileges as driving its devtools.
      extensions: options.browser === 'firefox',
      workerEvents: true,
    });
    const started = Date.now();
    const seconds = (): number => (Date.now() - started) / 1_000;
    const result = await checkPage(browser, target, options, (step, recording) =>
      progress.show(() => `${target.name}: ${step} (${seconds().toFixed(0)} s, ${describeCounts(recording)})`),
    );
    const report = withoutIgnored(result.report, options.ignore ?? [], target.path);
    const ignored = result.report.problems.length - report.problems.length;
    const notes = [...result.notes, ...unusedHeaders(target, options)];
    const hints = { ...result.hints, ...sourceMapHint(result.withoutMap, report) };
    return { ...result, report, notes, hints, ignored, explained: options.explain, target, seconds: seconds() };
  }

  for (const page of pages) {
    let targets: Target[];
    try {
      targets = await resolveTargets(page, lifetime, options.root, options);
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
  return {
    ...nothing,
    hints: {},
    withoutMap: new Map(),
    uncaught: NOTHING_UNCAUGHT,
    target: { name, path: String },
    failure: messageOf(error),
  };
}

function save(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new Error(`Could not write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

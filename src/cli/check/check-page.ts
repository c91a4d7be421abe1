import { Analyser } from '../../analysis';
import { excerptsOf } from '../../analysis/excerpts';
import { activate } from '../../library/options';
import { fetchUnverified } from '../../node/certificates';
import type { BrowserName } from '../../node/find-browser';
import { withBrowserWarnings } from '../../node/recording/browser-warnings';
import { explainIn } from '../../node/recording/explain';
import { listLoaded, originOf, pageLoader, type Fetch } from '../../node/recording/page-loader';
import { askAgent } from '../../node/recording/realm';
import { Recording } from '../../node/recording/recording';
import type { Simulation } from '../../protocol/simulation';
import { EngineMarker } from '../../report/engines';
import { describeFaults, faultsIn } from '../../report/faults';
import { firstLine } from '../../report/names';
import type { Pattern } from '../../report/patterns';
import type { RuleId } from '../../report/rule-ids';
import { SourceMapper, type Excerpt } from '../../report/source-maps';
import { omissions, plural } from '../../report/text';
import type { Report } from '../../report/types';
import type { StartedBrowser } from '../common/browser';
import { checkSelectors, clickWhenThere } from '../common/click';
import { messageOf, withTimeout } from '../common/deadline';
import { navigate } from '../common/navigate';
import type { Target } from '../common/targets';
import { baseHint, builtWithoutMap, experimentalHint, isolationHint, type Hints } from './hints';
import { lastLossMs, missedSimulation, untilRecovered, unusedSimulations, wasRefusedDevice } from './simulation';
import { openTab, type Tab } from './tab';
import { hasThrown, mapUncaught, type Uncaught } from './uncaught';
import { forDuration, untilQuiet, untilStarted, untilTrue } from './wait';

export interface PageOptions {
  browser: BrowserName;
  /** In milliseconds. */
  timeout: number;
  duration?: number;
  until?: string;
  /** The selectors to click, in order. */
  click?: string[];
  insecure?: boolean;
  experimental?: boolean;
  /** The paths that are an engine's. */
  engine?: Pattern[];
  /** Examine the first frames that draw, and one more at the end. */
  explain?: boolean;
  /** The rules that are switched off. */
  disableAdvice?: RuleId[];
  simulate?: Simulation[];
}

export interface PageResult {
  /** Source-mapped. After a failure, what had been seen until then. */
  report: Report;
  excerpts: Map<string, Excerpt>;
  uncaught: Uncaught;
  /** Why the page could not be checked. */
  failure: string | null;
  /** What the check did not cover. */
  notes: string[];
  hints: Hints;
  /** The built scripts that have no source map, by the problem that lies in each. */
  withoutMap: Map<string, string>;
  /** False when the browser would not close the tab, having crashed or hung. */
  closed: boolean;
}

/** Called as each step of a check begins, for the progress line. */
export type OnStep = (step: string, recording: Recording) => void;

const CLOSE_TIMEOUT_MS = 5_000;
const ANSWER_TIMEOUT_MS = 5_000;
/** How long --explain waits for one more frame at the end. A page that has stopped drawing costs this much. */
const LAST_FRAME_MS = 2_000;

const NO_DEVICE = {
  insecure: 'The page is not a secure context, so it has no WebGPU. Serve it over HTTPS or from localhost.',
  'no-webgpu': 'This browser has no WebGPU.',
  'no-adapter': 'The browser has no WebGPU adapter. On Linux, Firefox needs a Vulkan driver (mesa-vulkan-drivers).',
  ready:
    'No WebGPU device was ever created. If the page starts late, use --duration or --until. If it waits for a click, use --click.',
};

export async function checkPage(
  browser: StartedBrowser,
  target: Target,
  options: PageOptions,
  onStep: OnStep,
): Promise<PageResult> {
  const recording = new Recording();
  const tab = await withTimeout(
    options.timeout,
    openTab(browser, options.browser, recording, {
      explain: options.explain,
      disabledAdvice: options.disableAdvice,
      simulate: activate(options.simulate ?? []),
    }),
    () => 'Timed out opening a tab.',
  );
  let failure: string | null = null;
  let recorded: Report;
  try {
    recorded = await loadAndRecord(tab, target.url, options, recording, onStep);
  } catch (error) {
    failure = messageOf(error);
    recorded = recording.report();
  }
  const thrown = tab.errors.snapshot();
  // Looking for source maps adds to these.
  const missing = [...tab.missing];
  // After a failure, sources are not fetched through the page, which may have hung or crashed and would never answer.
  const realms = failure === null ? tab.realms : () => [];
  if (recording.refused) failure ??= recording.refused.message;
  if (recorded.devices.length === 0 && !wasRefusedDevice(recorded)) failure ??= await explainNoDevice(tab, recorded);

  const warnings = await withTimeout(ANSWER_TIMEOUT_MS, tab.warnings()).catch(() => null);

  onStep('reading source maps', recording);
  const load = pageLoader(realms, tab.visited, directFetch(target, options));
  const mapper = new SourceMapper((each) => withTimeout(options.timeout, load(each), () => 'timed out'), {
    list: () => withTimeout(ANSWER_TIMEOUT_MS, listLoaded(realms(), tab.requested)),
    readLocal: target.read,
    alwaysSeekMap: true,
  });
  const analyser = new Analyser(mapper);
  const engines = new EngineMarker(options.engine ?? []);
  const report = engines.mark(await analyser.analyseReport(withBrowserWarnings(recorded, warnings ?? [])));
  const excerpts = await excerptsOf(report, analyser);
  const uncaught = await mapUncaught(thrown, mapper, engines);

  const workers = tab.unrecordedWorkers();
  const notes = omissions(report);
  if (failure === null) notes.push(...unusedSimulations(options.simulate, report));
  if (!warnings && failure === null) notes.push("The browser's own console warnings could not be read.");
  if (workers > 0) notes.push(`The page started ${plural(workers, 'worker')}; workers are checked only in Chromium.`);
  const faults = faultsIn(report.sources);
  if (faults) failure = [describeFaults(faults), failure].filter(Boolean).join('\n');
  if (hasThrown(uncaught) && !report.sources.some(({ submits }) => submits) && !missedSimulation(report)) {
    const where = workers > 0 ? ' outside its workers' : '';
    failure ??= `The page had an uncaught exception, and never submitted any work${where}.`;
  }
  const withoutMap = await builtWithoutMap(report, uncaught, mapper);
  const complaints = [
    ...uncaught.errors.map(({ text }) => text),
    ...(failure === null ? [] : [...tab.loadFailures, ...tab.logged]),
  ];
  const messages = report.problems.map(({ message }) => message);
  const hints = {
    ...(await isolationHint(complaints, target, () => isIsolated(tab))),
    ...(failure !== null && baseHint(missing, target)),
    ...(options.browser === 'chromium' && !options.experimental && experimentalHint([...complaints, ...messages])),
  };
  const closed = await withTimeout(CLOSE_TIMEOUT_MS, tab.close()).then(
    () => true,
    () => false,
  );
  return { report, excerpts, uncaught, failure, notes, hints, withoutMap, closed };
}

/** Node accepts the certificates that the browser was told to. */
function directFetch({ url: page, certificate }: Target, { insecure }: PageOptions): Fetch {
  return (url, init) => {
    const isAccepted = insecure || (certificate && originOf(url) === originOf(page));
    return isAccepted && url.startsWith('https:') ? fetchUnverified(url, init) : fetch(url, init);
  };
}

/** Null if the page does not answer. */
async function isIsolated({ page }: Tab): Promise<boolean | null> {
  const answer = await withTimeout(ANSWER_TIMEOUT_MS, page.evaluate('crossOriginIsolated')).catch(() => null);
  return typeof answer === 'boolean' ? answer : null;
}

async function loadAndRecord(
  tab: Tab,
  url: string,
  options: PageOptions,
  recording: Recording,
  onStep: OnStep,
): Promise<Report> {
  const { timeout, duration, until, click = [] } = options;
  const stop = new AbortController();
  const step = <T>(name: string, work: Promise<T>, detail?: () => string): Promise<T> => {
    onStep(name, recording);
    const message = (): string => `Timed out after ${timeout / 1_000} s ${name}.${detail?.() ?? ''}`;
    return withTimeout(timeout, Promise.race([tab.crash, work]), message);
  };
  const catchUp = (): Promise<Report> => step('waiting for the page to answer', recording.collect(tab.realms()));
  const activity = { loading: tab.loading, catchUp };
  const quiet = (): Promise<void> => {
    onStep('waiting for WebGPU to be quiet', recording);
    return Promise.race([tab.crash, untilQuiet(recording, activity, stop.signal)]);
  };
  try {
    if (click.length > 0) await step('checking the selectors', checkSelectors(tab.page, click));
    await step('waiting for the page to load', navigate(tab.page, url));
    for (const selector of click) {
      onStep('waiting for the page to start', recording);
      await Promise.race([tab.crash, untilStarted(recording, activity, stop.signal)]);
      let obstacle: string | null = null;
      const clicking = clickWhenThere(tab.page, selector, (why) => (obstacle = why), stop.signal);
      await step(`waiting to click ${selector}`, clicking, () => (obstacle ? ` ${obstacle}` : ''));
    }
    if (until !== undefined) {
      let thrown: string | null = null;
      const condition = untilTrue(tab.page, until, (message) => (thrown = message), stop.signal);
      await step(`waiting until ${until}`, condition, () => (thrown ? ` It threw: ${firstLine(thrown)}` : ''));
    }
    if (duration !== undefined) {
      onStep(`watching for ${duration / 1_000} s`, recording);
      await Promise.race([tab.crash, forDuration(recording, duration, stop.signal)]);
    } else {
      // This wait also follows --until, since whatever made its condition true may be about to cause the error.
      await quiet();
      const lossMs = lastLossMs(options.simulate);
      if (lossMs !== null && recording.devices > 0) {
        onStep('waiting for the device to be lost and replaced', recording);
        await Promise.race([tab.crash, untilRecovered(recording, lossMs, stop.signal)]);
        await quiet();
      }
    }
    if (options.explain) {
      // The first frames must have their answer, or the request for another frame would only join their examination.
      await catchUp();
      await step('examining a frame', explainIn(tab.realms(), LAST_FRAME_MS));
    }
    return await catchUp();
  } finally {
    stop.abort();
  }
}

async function explainNoDevice(tab: Tab, report: Report): Promise<string> {
  if (report.problems.some(({ call }) => call === 'GPUAdapter.requestDevice')) {
    return 'No WebGPU device was ever created: requestDevice failed.';
  }
  const state = await withTimeout(ANSWER_TIMEOUT_MS, askAgent(tab.page.mainFrame(), 'diagnose')).catch(() => undefined);
  const cause = Object.entries(NO_DEVICE).find(([key]) => key === state)?.[1] ?? NO_DEVICE.ready;
  return [cause, ...tab.loadFailures.map(firstLine)].join('\n');
}

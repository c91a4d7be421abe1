/** `webgpu-errors/automation`: the report of a page that Playwright or Puppeteer drives. It runs in Node. */
import { resolve } from 'node:path';
import { Analyser } from '../analysis';
import { findFile, pathFor, readProjectFile } from '../node/project-files';
import type { AutomationPage } from '../node/recording/automation-page';
import { explainIn } from '../node/recording/explain';
import { addStartScript, recordFrames } from '../node/recording/frames';
import { listLoaded, noteRequests, pageLoader } from '../node/recording/page-loader';
import { askAgent, settingsScript } from '../node/recording/realm';
import { Recording } from '../node/recording/recording';
import type { Simulation } from '../protocol/simulation';
import { EngineMarker } from '../report/engines';
import { nothingExamined } from '../report/examination';
import { formatExaminations } from '../report/examination-text';
import { describeFaults, faultsIn } from '../report/faults';
import { changeExaminationLocations } from '../report/locations';
import { parsePattern } from '../report/patterns';
import { SourceMapper } from '../report/source-maps';
import { formatProblems } from '../report/text';
import type { Explanation, Report } from '../report/types';
import {
  activate,
  checkExplainOptions,
  checkRecordingOptions,
  type ExplainOptions,
  type RecordingOptions,
} from './options';

export { launchOptions, type WebGpuLaunchOptions } from '../node/playwright-launch';
export type { AutomationPage } from '../node/recording/automation-page';
export type { Examination, Explanation, Problem, Report } from '../report/types';
export type { ExplainOptions, Simulation };

export interface WatchPageOptions extends RecordingOptions {
  /** Paths that are an engine's, so that your own line leads. Each is text to find, with `*`, or a `/regular expression/`. */
  engines?: string[];
  /** The project's folder, in which shader files are looked for that a build has left out of its maps. By default the current one. */
  root?: string;
  /** Failures to cause from the start. */
  simulate?: Simulation | readonly Simulation[];
}

export interface PageWatcher {
  /** All that the page and its frames have done, across navigations, with source-mapped locations. */
  report(): Promise<Report>;
  /** "Why is nothing drawn?": examines the next frame that draws, in the page and in each iframe. The counts are sums. */
  explain(options?: ExplainOptions): Promise<Explanation>;
  /** Causes these failures in the present documents and in later ones, in place of earlier ones. With none, it ends them. */
  simulate(...what: (Simulation | readonly Simulation[])[]): Promise<void>;
  /** Forgets the problems of all calls so far. One that comes again is new. */
  clear(): Promise<void>;
}

/** Call it before `page.goto`: recording starts with the next document. */
export async function watchPage(page: AutomationPage, options: WatchPageOptions = {}): Promise<PageWatcher> {
  const { engines = [], root = '.', explain, disabledAdvice } = options;
  checkRecordingOptions(options);
  const simulate = activate([options.simulate ?? []]);
  const marker = new EngineMarker(engines.map(parsePattern));
  const project = [resolve(root)];
  const recording = new Recording();
  await recordFrames(page, recording, { stream: false, settings: { explain, disabledAdvice, simulate } });
  const requested = noteRequests(page);

  let clearing = Promise.resolve();

  const createMapper = (): SourceMapper =>
    new SourceMapper(
      pageLoader(() => page.frames(), new Set()),
      {
        list: () => listLoaded(page.frames(), requested),
        readLocal: (url) => readProjectFile(findFile(url, project), project),
      },
    );

  async function reportWith(mapper: SourceMapper): Promise<Report> {
    await clearing;
    // An empty report of a page that was never recorded would pass for a clean one.
    if ((await askAgent(page.mainFrame(), 'snapshot').catch(() => null)) === undefined) {
      throw new Error('This document was not recorded. Await watchPage(page) before page.goto().');
    }
    const report = await recording.collect(page.frames());
    if (recording.refused) throw recording.refused;
    return marker.mark(await new Analyser(mapper).analyseReport(report));
  }

  return {
    report: () => reportWith(createMapper()),
    async explain(given) {
      const { timeout, signal, onProgress } = checkExplainOptions(given);
      if (signal?.aborted) return { ...nothingExamined('cancelled'), problems: [] };
      const found = await explainIn(page.frames(), timeout, { signal, onProgress, awaitsWebGpu: true });
      const mapper = createMapper();
      const { problems } = await reportWith(mapper);
      const mapped = await mapper.mapAll((change) => changeExaminationLocations(found.examination, change));
      return {
        ...changeExaminationLocations(mapped, marker.markLocation),
        problems: problems.filter(({ id }) => found.problems.includes(id)),
      };
    },
    async simulate(...what) {
      const script = settingsScript({ simulate: activate(what) });
      // Start scripts run in the order in which they were added, so the latest settings win.
      await addStartScript(page, script);
      // It fails only in a frame that has gone.
      await Promise.allSettled(page.frames().map((frame) => frame.evaluate(script)));
    },
    clear: () => (clearing = clearing.then(async () => void (await recording.take(page.frames())))),
  };
}

const pathsIn =
  (root = '.') =>
  (url: string): string =>
    pathFor(url, findFile(url, [resolve(root)]));

/**
 * The root problems as the command prints them, without colour. Empty only when there are none and the recorder worked.
 */
export function formatReport(report: Report, { root }: Pick<WatchPageOptions, 'root'> = {}): string {
  const faults = faultsIn(report.sources);
  const problems = formatProblems(report, { path: pathsIn(root) });
  return [problems, faults && describeFaults(faults)].filter(Boolean).join('\n\n');
}

/** What "Why is nothing drawn?" examined and what it could not, as the command prints it. Empty if nobody asked. */
export function formatExamined(report: Report, { root }: Pick<WatchPageOptions, 'root'> = {}): string {
  return formatExaminations(report, { path: pathsIn(root) });
}

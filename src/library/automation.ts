/** `webgpu-errors/automation`: the report of a page that Playwright or Puppeteer drives. It runs in Node. */
import { resolve } from 'node:path';
import { Analyser } from '../analysis';
import { findFile, pathFor, readProjectFile } from '../node/project-files';
import type { AutomationPage } from '../node/recording/automation-page';
import { recordFrames } from '../node/recording/frames';
import { listLoaded, noteRequests, pageLoader } from '../node/recording/page-loader';
import { askAgent } from '../node/recording/realm';
import { Recording } from '../node/recording/recording';
import { EngineMarker } from '../report/engines';
import { describeFaults, faultsIn } from '../report/faults';
import { parsePattern } from '../report/patterns';
import { SourceMapper } from '../report/source-maps';
import { formatProblems } from '../report/text';
import type { Report } from '../report/types';

export type { AutomationPage } from '../node/recording/automation-page';
export type { Problem, Report } from '../report/types';

export interface WatchPageOptions {
  /** Paths that are an engine's, so that your own line leads. Each is text to find, with `*`, or a `/regular expression/`. */
  engines?: string[];
  /** The project's folder, in which shader files are looked for that a build has left out of its maps. By default the current one. */
  root?: string;
}

export interface PageWatcher {
  /** All that the page and its frames have done, across navigations, with source-mapped locations. */
  report(): Promise<Report>;
}

/** Call it before `page.goto`: recording starts with the next document. */
export async function watchPage(
  page: AutomationPage,
  { engines = [], root = '.' }: WatchPageOptions = {},
): Promise<PageWatcher> {
  const marker = new EngineMarker(engines.map(parsePattern));
  const project = [resolve(root)];
  const recording = new Recording();
  await recordFrames(page, recording, false);
  const requested = noteRequests(page);
  return {
    async report() {
      // An empty report of a page that was never recorded would pass for a clean one.
      if ((await askAgent(page.mainFrame(), 'snapshot').catch(() => null)) === undefined) {
        throw new Error('This document was not recorded. Await watchPage(page) before page.goto().');
      }
      const report = await recording.collect(page.frames());
      if (recording.refused) throw recording.refused;
      const mapper = new SourceMapper(
        pageLoader(() => page.frames(), new Set()),
        {
          list: () => listLoaded(page.frames(), requested),
          readLocal: (url) => readProjectFile(findFile(url, project), project),
        },
      );
      return marker.mark(await new Analyser(mapper).analyseReport(report));
    },
  };
}

/**
 * The root problems as the command prints them, without colour. Empty only when there are none and the recorder worked.
 */
export function formatReport(report: Report, { root }: Pick<WatchPageOptions, 'root'> = {}): string {
  const path = (url: string): string => pathFor(url, findFile(url, [resolve(root ?? '.')]));
  const faults = faultsIn(report.sources);
  return [formatProblems(report, { path }), faults && describeFaults(faults)].filter(Boolean).join('\n\n');
}

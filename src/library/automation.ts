/** `webgpu-errors/automation`: the report of a page that Playwright or Puppeteer drives. It runs in Node. */
import type { AutomationPage } from '../node/recording/automation-page';
import { recordFrames } from '../node/recording/frames';
import { pageLoader } from '../node/recording/page-loader';
import { askAgent } from '../node/recording/realm';
import { Recording } from '../node/recording/recording';
import { describeFaults, faultsIn } from '../report/faults';
import { SourceMapper } from '../report/source-maps';
import { formatProblems } from '../report/text';
import type { Report } from '../report/types';

export type { AutomationPage } from '../node/recording/automation-page';
export type { Problem, Report } from '../report/types';

export interface PageWatcher {
  /** All that the page and its frames have done, across navigations, with source-mapped locations. */
  report(): Promise<Report>;
}

/** Call it before `page.goto`: recording starts with the next document. */
export async function watchPage(page: AutomationPage): Promise<PageWatcher> {
  const recording = new Recording();
  await recordFrames(page, recording, false);
  return {
    async report() {
      // An empty report of a page that was never recorded would pass for a clean one.
      if ((await askAgent(page.mainFrame(), 'snapshot').catch(() => null)) === undefined) {
        throw new Error('This document was not recorded. Await watchPage(page) before page.goto().');
      }
      const report = await recording.collect(page.frames());
      if (recording.refused) throw recording.refused;
      return new SourceMapper(pageLoader(() => page.frames(), new Set())).mapReport(report);
    },
  };
}

/**
 * The root problems as the command prints them, without colour. Empty only when there are none and the recorder worked.
 */
export function formatReport(report: Report): string {
  const faults = faultsIn(report.sources);
  return [formatProblems(report), faults && describeFaults(faults)].filter(Boolean).join('\n\n');
}

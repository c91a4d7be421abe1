import { problemToMarkdown } from '../src/report/markdown';
import { clip } from '../src/report/clip';
import { checkReportSize, readReport } from '../src/report/read';
import type { Problem } from '../src/report/types';
import { copyText, saveJson } from './browser/files';
import { catalogOf } from './model/catalog';
import { NO_FILTERS } from './model/filter';
import { shownCatalog, useLog } from './stores/log';
import { forgetEntries, reportFailure, say, setFilters } from './stores/view';

export function copyAsMarkdown(problem: Problem): void {
  copyText(problemToMarkdown(problem, shownCatalog(useLog.getState()).report)).then(
    () => say('Copied as Markdown.'),
    reportFailure('The browser did not allow copying'),
  );
}

/** Filters and mutes change the view, not the report. */
export function exportReport(): void {
  const { report } = shownCatalog(useLog.getState());
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  // Without indentation, so that all that the panel can hold stays within what it can import.
  saveJson(`webgpu-errors-${stamp}.json`, `${JSON.stringify(report)}\n`);
}

/** A file that is refused changes nothing on screen. */
export async function importReport(file: File): Promise<void> {
  const name = clip(file.name, 100);
  try {
    checkReportSize(file.size);
    const catalog = catalogOf(readReport(new Uint8Array(await file.arrayBuffer())));
    useLog.setState({ imported: { name, catalog } });
  } catch (error) {
    return reportFailure(`${name} was not imported`)(error);
  }
  forgetEntries();
  setFilters(NO_FILTERS);
  say(null);
}

export function closeImport(): void {
  useLog.setState({ imported: null });
  forgetEntries();
}

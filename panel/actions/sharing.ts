import { clip } from '../../src/report/clip';
import { problemToMarkdown } from '../../src/report/markdown';
import { checkReportSize, readReport } from '../../src/report/read';
import type { Problem } from '../../src/report/types';
import { copyText, saveJson } from '../browser/files';
import { createLookup } from '../model/lookup';
import { engineMarkerFor } from '../model/preferences';
import { shownLookup, useLog } from '../stores/log';
import { useSettings } from '../stores/settings';
import { clearEntryReferences, clearFilters, showFailure, showMessage } from '../stores/ui';

export function copyAsMarkdown(problem: Problem): void {
  copyText(problemToMarkdown(problem, shownLookup(useLog.getState()).report)).then(
    () => showMessage('Copied as Markdown.'),
    showFailure('The browser did not allow copying'),
  );
}

/** Saves the whole report, whatever is filtered or muted. */
export function exportReport(): void {
  const { report } = shownLookup(useLog.getState());
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  // Without indentation, so that even a full log stays under the size limit for imports.
  saveJson(`webgpu-errors-${stamp}.json`, `${JSON.stringify(report)}\n`);
}

/** A file that is refused changes nothing on screen. */
export async function importReport(file: File): Promise<void> {
  const name = clip(file.name, 100);
  try {
    checkReportSize(file.size);
    const report = readReport(new Uint8Array(await file.arrayBuffer()));
    const lookup = createLookup(engineMarkerFor(useSettings.getState().preferences).mark(report));
    useLog.setState({ imported: { name, lookup } });
  } catch (error) {
    return showFailure(`${name} was not imported`)(error);
  }
  clearEntryReferences();
  clearFilters();
  showMessage(null);
}

export function closeImport(): void {
  useLog.setState({ imported: null });
  clearEntryReferences();
}

import { clip } from '../../src/report/clip';
import { problemToMarkdown } from '../../src/report/markdown';
import { checkReportSize, readReport } from '../../src/report/read';
import type { Problem } from '../../src/report/types';
import { copyText, saveFile } from '../browser/files';
import { runInWorker } from '../browser/rebuild';
import { createLookup } from '../model/lookup';
import { engineMarkerFor } from '../model/preferences';
import { shownLookup, useLog } from '../stores/log';
import { useSettings } from '../stores/settings';
import { clearEntryReferences, clearFilters, showFailure, showMessage } from '../stores/ui';
import { recipes } from './session';

const timeStamp = (): string => new Date().toISOString().slice(0, 19).replaceAll(':', '-');

export function copyAsMarkdown(problem: Problem): void {
  copyText(problemToMarkdown(problem, shownLookup(useLog.getState()).report)).then(
    () => showMessage('Copied as Markdown.'),
    showFailure('The browser did not allow copying'),
  );
}

/** Saves the whole report, whatever is filtered or muted. */
export function exportReport(): void {
  const { report } = shownLookup(useLog.getState());
  // Without indentation, so that even a full log stays under the size limit for imports.
  saveFile(`webgpu-errors-${timeStamp()}.json`, `${JSON.stringify(report)}\n`, 'application/json');
}

/** Saves one HTML file that raises the problem's error, after running its calls to see that they do. */
export async function saveReproduction(problem: Problem): Promise<void> {
  const recipe = await recipes.of(problem);
  const outcome = 'text' in recipe ? await runInWorker('reproduce', recipe.text, { message: problem.message }) : recipe;
  if ('whyNot' in outcome) return showMessage(`No reproduction was saved, since ${outcome.whyNot}.`, true);
  const { html, unchecked } = outcome.answer;
  saveFile(`webgpu-reproduction-${timeStamp()}.html`, html, 'text/html');
  if (unchecked)
    showMessage(`The reproduction was saved without a check that it raises the error, since ${unchecked}.`, true);
  else showMessage('Saved. It holds labels and shader text, but none of the page’s data.');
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

import { Analyser } from '../analysis';
import { excerptsOf } from '../analysis/excerpts';
import { EngineMarker } from '../report/engines';
import type { SourceMapper } from '../report/source-maps';
import type { Report } from '../report/types';
import { toPattern, type CheckOptions } from './options';
import type { Evidence } from './verdict';

/** Whether a report is worth the time that loading a page's scripts and maps takes. Most tests' are not. */
export const hasFindings = ({ problems }: Report): boolean =>
  problems.some(({ kind, severity }) => kind !== 'device-lost' || severity !== 'info');

/** Takes a report from the lines that the browser saw to the user's own, as the command does. */
export async function analyse(
  recorded: Report,
  mapper: SourceMapper,
  { engines = [] }: CheckOptions,
): Promise<Omit<Evidence, 'path'>> {
  const analyser = new Analyser(mapper);
  const marker = new EngineMarker(engines.map((engine) => toPattern('engines', engine)));
  const report = marker.mark(await analyser.analyseReport(recorded));
  return { report, excerpts: await excerptsOf(report, analyser) };
}

import { leadLocation } from '../report/names';
import type { Excerpt } from '../report/source-maps';
import type { Report } from '../report/types';
import type { Analyser } from './index';

/** The source at each problem's lead location, by problem id. */
export async function excerptsOf(report: Report, analyser: Analyser): Promise<Map<string, Excerpt>> {
  const excerpts = new Map<string, Excerpt>();
  for (const problem of report.problems) {
    const lead = leadLocation(problem);
    const excerpt = lead && (await analyser.excerpt(lead, 0));
    if (excerpt) excerpts.set(problem.id, excerpt);
  }
  return excerpts;
}

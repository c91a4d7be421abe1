/** Decides what the notices above the list say. */
import type { OmittedKind, Source } from '../../src/report/types';
import type { ReportLookup } from './lookup';
import { plural } from './text';

const MAX_PAUSES = 3;

const OMITTED_NOUNS: Record<OmittedKind, string> = {
  problems: 'problem occurrence',
  scopes: 'error scope',
  objects: 'object',
  shaders: 'shader',
  devices: 'device',
};

/** What the sources left out at a limit, as phrases such as "3 shaders". */
export function omittedCounts(sources: Source[]): string[] {
  return (Object.keys(OMITTED_NOUNS) as OmittedKind[]).flatMap((kind) => {
    const count = sources.reduce((sum, source) => sum + source.omitted[kind], 0);
    return count > 0 ? [plural(count, OMITTED_NOUNS[kind])] : [];
  });
}

/** The current page's sources that are paused. If none is, the last one that has resumed from a pause. */
export function sourcesWithPauseNotice({ report, earlier }: ReportLookup): Source[] {
  const sources = report.sources.filter(({ id, pause }) => pause && !earlier.has(id));
  const paused = sources.filter(({ pause }) => pause?.state === 'paused');
  return paused.length > 0 ? paused.slice(0, MAX_PAUSES) : sources.slice(-1);
}

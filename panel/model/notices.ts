/** Decides what the notices above the list say. */
import type { OmittedKind, Source } from '../../src/report/types';
import { plural } from './text';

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

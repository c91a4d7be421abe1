/** What "Why is nothing drawn?" examined and what it could not, as the command prints it. */
import { describeExamination, titledExaminations } from './examination-words';
import { callLocation, SOURCE_NAMES } from './names';
import { plural } from './plural';
import { safeLine, TextLayout, type TextOptions } from './text';
import type { Examination, Report, Source } from './types';

const SHOWN_SKIPPED = 20;
/** A line has a path and a sentence. */
const SKIPPED_WIDTH = 700;

/** Empty if no document or worker was asked. */
export function formatExaminations(
  { sources, devices }: Report,
  options: TextOptions & { fromStart?: boolean } = {},
): string {
  const layout = new TextLayout(options);
  const { bold = String } = options.colors ?? {};

  function skippedLines({ skipped }: Examination): string[] {
    const lines = skipped.slice(0, SHOWN_SKIPPED).map((entry) => {
      const place = callLocation(entry);
      const where = place ? layout.placeWithCaveat(place) : 'line not known';
      return `${where}: ${plural(entry.count, 'draw')} could not be examined: ${entry.why}`;
    });
    const rest = skipped.slice(SHOWN_SKIPPED).reduce((sum, { count }) => sum + count, 0);
    if (rest > 0) lines.push(`and ${plural(rest, 'more draw')}`);
    return layout.field('skipped', lines, SKIPPED_WIDTH);
  }

  function sourceLines(source: Source): string[] {
    const name = `${SOURCE_NAMES[source.kind]} ${layout.path(source.url)}`;
    return [
      bold(safeLine(`Why is nothing drawn? (${name})`)),
      ...titledExaminations(source, options.fromStart).flatMap(([title, examination]) => [
        ...layout.field('result', [title + describeExamination(examination)]),
        ...skippedLines(examination),
      ]),
    ];
  }

  // A document that only asked for an adapter could never have drawn.
  const withDevice = new Set(devices.map(({ source }) => source));
  return sources
    .filter(({ id, examination }) => examination && withDevice.has(id))
    .map((source) => sourceLines(source).join('\n'))
    .join('\n\n');
}

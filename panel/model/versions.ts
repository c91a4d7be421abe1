import type { Source } from '../../src/report/types';

/** The only release whose recorder does not state its version. */
const VERSION_IF_ABSENT = '0.1.0';

function numbersOf(version: string): number[] | null {
  return /^(\d{1,9})\.(\d{1,9})\.(\d{1,9})/.exec(version)?.slice(1).map(Number) ?? null;
}

/** False if either cannot be read as a version number. */
function isOlder(version: string, other: string): boolean {
  const [mine, theirs] = [numbersOf(version), numbersOf(other)];
  if (!mine || !theirs) return false;
  const differences = mine.map((number, index) => number - (theirs[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

/** The version of the oldest recorder among these sources, if it is older than `own`. */
export function olderRecorder(sources: readonly Source[], own: string): string | null {
  let oldest = own;
  for (const { recorder = VERSION_IF_ABSENT } of sources) if (isOlder(recorder, oldest)) oldest = recorder;
  return oldest === own ? null : oldest;
}

import type { Tracked } from '../model/objects';
import { Set } from '../platform/builtins';

/** The first line of a message. */
export const headline = (message: string): string => message.split('\n', 1)[0]!;

/** The labels with quotes or line breaks in them, among these objects and what they were made from. */
function awkwardLabels(roots: Tracked[]): string[] {
  const objects = new Set(roots);
  for (const object of objects) object.created?.inputs.forEach((input) => objects.add(input));
  return [...objects].map((object) => object.label).filter((label) => /["'\n]/.test(label));
}

/**
 * A test for whether an error of ours is the page's `message` again. Browsers append context, such as the open debug
 * groups, so only the first line counts. The page may have changed a label of `objects` since, so quoted text does not.
 */
export function sameErrorAs(message: string, objects: Tracked[]): (other: string | null | undefined) => boolean {
  const awkward = awkwardLabels(objects);
  const essence = (text: string): string =>
    headline(awkward.reduce((rest, label) => rest.replaceAll(label, ''), text)).replace(
      / ?("+[^"]*"+|'[^']*'|\(unlabeled[^)]*\))/g,
      '',
    );
  const wanted = essence(message);
  return (other) => typeof other === 'string' && essence(other) === wanted;
}

/** What is at fault in a failure, and the words for saying so. */
import { clip } from '../../../report/clip';
import { typeName } from '../../../report/type-name';
import type { CallSite } from '../../model/call';
import { link, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { stringify } from '../../platform/builtins';
import { nameOf } from '../record/device-entries';

export interface Guilt {
  /** The calls that are one side of the mistake, the likeliest to need changing first. */
  links: Link[];
  /** One sentence, with the values that disagree. */
  explanation?: string;
}

/** `sentence` needs no full stop, and gets its capital unless it starts with code, which is in backticks. */
export function guiltOf(links: Link[], sentence: string): Guilt {
  const distinct = links.filter(({ call }, at) => links.findIndex((other) => other.call === call) === at);
  return {
    links: distinct.map((each) => ({ ...each, guilty: true })),
    explanation: `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}${sentence.endsWith('?') ? '' : '.'}`,
  };
}

/** The texture behind a view, and any other object itself. */
export const resourceOf = (object: Tracked): Tracked =>
  (object.type === 'GPUTextureView' && object.created?.target) || object;

/** As the report names it: `buffer "mesh.indices"`, or `Buffer #12`. */
export function name(object: Tracked): string {
  if (object.fromCanvas) return 'the canvas texture';
  return object.label ? `${typeName(object.type)} ${stringify(clip(object.label, 80))}` : nameOf(object);
}

export const thisCall = ({ method }: CallSite): string =>
  // Without the brackets, these two would read as ordinary words.
  `this ${method.key}${method.key === 'end' || method.key === 'finish' ? '()' : ''}`;

/** The call that decided what an object is like. For a canvas texture that is the configure(). */
export function madeBy(object: Tracked | null | undefined): Link[] {
  if (!object?.created) return [];
  return object.fromCanvas
    ? link('canvas configured by', object.created.after, object)
    : link('created by', object.created, object);
}

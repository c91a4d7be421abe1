/** What is said of a draw that leaves nothing, and the small pieces that those sentences are made of. */
import type { InvisibleReason } from '../../../report/types';
import type { CallSite } from '../../model/call';
import { link, type Declaration, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { Math, Number } from '../../platform/builtins';
import { LARGEST, type Range } from '../probe/positions';
import type { Rectangle } from '../read/draw-facts';
import type { PipelineFacts } from '../read/pipeline-facts';

export interface Finding {
  reason: InvisibleReason;
  /** A clause that names the state behind it, such as `all 12 triangles face away, and cullMode is 'back'`. */
  cause: string;
  fix: string;
  /** The first is the call to change. */
  links: Link[];
  declarations?: Declaration[];
  /** What it does leave, if it only leaves no colour. */
  remains?: string;
}

export function finding(reason: InvisibleReason, cause: string, fix: string, ...links: Link[][]): Finding {
  return { reason, cause, fix, links: links.flat().map((each, at) => (at === 0 ? { ...each, guilty: true } : each)) };
}

export const madeBy = (what: string, object: Tracked | undefined): Link[] =>
  link(`${what} created by`, object?.created, object);

export const pipelineLink = ({ pipeline }: PipelineFacts): Link[] => madeBy('pipeline', pipeline);

export const setBy = (what: string, call: CallSite | undefined): Link[] => link(`${what} set by`, call);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A measured value, with the digits that it can be trusted to. */
export function measured(value: number): string {
  if (Math.abs(value) >= LARGEST) return value < 0 ? `-${LARGEST} or less` : `${LARGEST} or more`;
  return `${Number(value.toPrecision(3))}`;
}

/** Such as `0.5`, or `between -0.8 and -0.1`. */
export function rangeText([least, most]: Range): string {
  const [from, to] = [measured(least), measured(most)];
  return from === to ? from : `between ${from} and ${to}`;
}

export const rectangleText = ({ x, y, width, height }: Rectangle): string => `${width}×${height} at (${x}, ${y})`;

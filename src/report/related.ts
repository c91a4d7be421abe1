/** How related calls read, in the panel, the terminal and Markdown alike. */
import { briefName, leadLocation, methodName, type FindObject } from './names';
import type { Location, Related, TypeLayout } from './types';

/** Where nothing is known to be guilty, this many are shown at first. */
const SHOWN = 4;

/** Those to show at first, and the rest. */
export function foldRelated(related: readonly Related[]): [shown: Related[], folded: Related[]] {
  const guilty = related.filter((each) => each.guilty);
  if (guilty.length > 0) return [guilty, related.filter((each) => !each.guilty)];
  return [related.slice(0, SHOWN), related.slice(SHOWN)];
}

/** Such as `buffer "a": destroyed by destroy at main.js:4:1`. A declaration is quoted after its place. */
export function formatRelated(related: Related, find: FindObject, place: (location: Location) => string): string {
  const { object, role, call, wgsl } = related;
  const about = object !== undefined && find(object) ? `${briefName(find(object))}: ` : '';
  const lead = leadLocation(related);
  const where = lead ? ` at ${place(lead)}` : wgsl ? ` at its line ${wgsl.line}` : '';
  return `${about}${role} ${methodName(call)}${where}${wgsl ? `: ${wgsl.text}` : ''}`;
}

/** A heading, and a row for each member or run of padding, in columns. */
export function formatLayout({ type, size, rows }: TypeLayout): string[] {
  const width = Math.max('offset'.length, String(size).length);
  const row = (offset: number | string, bytes: number | string, what: string): string =>
    `${String(offset).padStart(width)} ${String(bytes).padStart(width)}  ${what}`;
  return [
    row('offset', 'size', `${type}, ${size} bytes`),
    ...rows.map((each) => row(each.offset, each.size, each.name ? `${each.name}: ${each.type}` : '(padding)')),
  ];
}

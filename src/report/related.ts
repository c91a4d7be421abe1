/** How related calls read, in the panel, the terminal and Markdown alike. */
import { briefName, leadLocation, methodName, type FindObject } from './names';
import { printableLine } from './printable';
import type { Location, Related, TypeLayout } from './types';

/** Where nothing is known to be guilty, this many are shown at first. */
const SHOWN = 4;

/** Those to show at first, and the rest. Advice names only calls that bear on it, so its guilty ones hide no others. */
export function foldRelated(related: readonly Related[], isAdvice = false): [shown: Related[], folded: Related[]] {
  const guilty = related.filter((each) => each.guilty);
  if (guilty.length > (isAdvice ? SHOWN : 0)) return [guilty, related.filter((each) => !each.guilty)];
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

/** Marks a row that is wrong, so that it needs no colour. */
export const WRONG_MARK = '← wrong';
export const VALUE_HEADING = 'the shader sees';

/** Longer names push their own value aside, and not the whole column. */
const MAX_NAME_WIDTH = 48;

export const hasValues = ({ rows }: TypeLayout): boolean => rows.some(({ value }) => value !== undefined);

/** A heading, and a line for each member or run of padding, in columns. */
export function formatLayout(layout: TypeLayout): string[] {
  const { type, size, rows } = layout;
  const table = [
    ['offset', 'size', `${type}, ${size} bytes`, hasValues(layout) ? VALUE_HEADING : '', ''],
    ...rows.map((row) => [
      String(row.offset),
      String(row.size),
      row.name ? `${row.name}: ${row.type}` : '(padding)',
      row.value ?? '',
      row.wrong ? WRONG_MARK : '',
    ]),
  ].map((cells) => cells.map(printableLine));
  const widthOf = (column: number): number => Math.max(...table.map((cells) => cells[column]!.length));
  const numberWidth = Math.max(widthOf(0), widthOf(1));
  const nameWidth = Math.min(widthOf(2), MAX_NAME_WIDTH);
  return table.map(([offset = '', bytes = '', name = '', ...rest]) =>
    [`${offset.padStart(numberWidth)} ${bytes.padStart(numberWidth)}`, name.padEnd(nameWidth), ...rest.filter(Boolean)]
      .join('  ')
      .trimEnd(),
  );
}

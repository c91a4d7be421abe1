/**
 * Finds data that is not where WGSL's layout has it. A value in padding proves nothing, since pages keep spare values
 * there. It counts only if another layout accounts for all the data, and the real one leaves a member empty.
 */
import { layoutOf, strideOf } from '../../analysis/wgsl/layout';
import { Boolean, Math, Set } from '../platform/builtins';
import type { Program } from '../shaders/programs';
import { hasOpenEnd, type BoundData } from './bound-data';
import { cellsOf, childrenOf, fieldsOf, type Field, type Place } from './fields';
import { findWrongStride } from './misplaced-items';
import {
  bitsAt,
  fitOf,
  guessAt,
  holdsValue,
  isPlain,
  isVec3,
  ONE_AS_BITS,
  type Fit,
  type Guess,
} from './other-layouts';
import type { Misplacement } from './misplaced-items';

export type { Misplacement };

/** So many items of an array must agree. */
const ITEMS_COMPARED = 8;
/** A larger array is judged by its stride alone. */
const LARGEST_GUESSED = 4_096;

function determinantOf({ view }: BoundData, cells: number[]): number {
  const at = (column: number, row: number): number => view.getFloat32(cells[3 * column + (row % 3)]!, true);
  const termOf = (row: number): number =>
    at(0, row) * (at(1, row + 1) * at(2, row + 2) - at(1, row + 2) * at(2, row + 1));
  return termOf(0) + termOf(1) + termOf(2);
}

/** A diagonal mat3 that is packed tightly puts only zeros into padding. But it comes out as one that flattens everything. */
const flattens = (data: BoundData, { field, cells }: Fit['moved'][number]): boolean =>
  cells.length === 9 && determinantOf(data, cellsOf(field)) === 0 && determinantOf(data, cells) !== 0;

/** Undefined if the data may well be right. */
function isSurelyTight(data: BoundData, fields: Field[], guess: Guess, fit: Fit): boolean | undefined {
  const { strays, values, moved } = fit;
  const isCutShort = fields
    .map(cellsOf)
    .some((cells) => !data.isUnwritten(cells[0]!) && data.isUnwritten(cells.at(-1)!));
  const endsThere = !!data.writeAt(guess.end - 4) && data.isUnwritten(guess.end);
  const afterVec3 = new Set(fields.filter(({ type }) => isVec3(type)).map(({ offset }) => offset + 12));
  const telling = strays.filter((at) => !afterVec3.has(at) || bitsAt(data, at) !== ONE_AS_BITS);
  // Zeros in the fourth place of several vectors are padding that the page has put there.
  const isPadding = (at: number): boolean => at < guess.end && !fields.some(({ offset }) => offset === at);
  const isPadded = strays.length === 0 && [...afterVec3].filter(isPadding).length > 1;
  if ((endsThere && isCutShort && !isPadded) || moved.some((each) => flattens(data, each))) return true;
  if (telling.length === 0) return undefined;
  if (endsThere || isCutShort) return true;
  if (strays.some((at) => !afterVec3.has(at))) return values.at(-1)! > strays[0]!;
  // The fourth place of a vec3 is where a spare value goes, and an array may simply be filled in part.
  if (values.at(-1)! < guess.end - 16) return undefined;
  return fields.flatMap(cellsOf).filter((cell) => cell >= guess.end).length > 1;
}

/** Tries both layouts on a run of parts of fixed size. The values from `start` up to `end` must all be accounted for. */
function tryLayouts(data: BoundData, places: Place[], start: number, end: number): Misplacement | null {
  const fields = places.flatMap((place) => fieldsOf(place, data.length));
  for (const style of start < places[0]!.offset ? (['tight'] as const) : (['padded', 'tight'] as const)) {
    const guess = guessAt(
      places.map(({ type }) => type),
      start,
      style,
    );
    const fit = fitOf(data, fields, guess, start, end);
    const isSure =
      fit && (style === 'tight' ? isSurelyTight(data, fields, guess, fit) : fit.strays.length > 0 || undefined);
    if (fit && typeof isSure === 'boolean')
      return { style, isSure, moved: fit.moved, strays: fit.strays, dataEnd: guess.end };
  }
  return null;
}

function findInItems(data: BoundData, array: Place, item: Place['type']): Misplacement | null {
  const stride = strideOf(item);
  const isFilled = (each: Place): boolean =>
    fieldsOf(each, data.length).some((field) => cellsOf(field).some((at) => bitsAt(data, at)));
  const end = Math.min(data.length - stride + 1, array.offset + ITEMS_COMPARED * stride);
  const found = childrenOf(array, end)
    .filter(isFilled)
    .map((each) => findIn(data, each, null));
  return found.length > 0 && found.every(Boolean) ? (found.find((each) => each!.isSure) ?? null) : null;
}

/** An array without a count whose items follow the member before it at once, as they often do its length. */
function findEarlyItems(data: BoundData, array: Place, start: number): Misplacement | null {
  const { type, offset } = array;
  const write = data.writeAt(start);
  if (type.kind !== 'array' || !write) return null;
  const [stride, end] = [strideOf(type.item), write.end - data.use.start];
  const [field] = fieldsOf(array, Math.min(data.length, offset + stride));
  if (!field || (end - start) % stride !== 0 || (end - offset) % stride === 0 || !data.isUsed(field)) return null;
  const moved = [{ field, cells: cellsOf(field).map((cell) => cell - offset + start) }];
  return { style: 'tight', isSure: true, moved, strays: [start], dataEnd: 0 };
}

/** Padding that was forgotten in one place, which has moved the next member alone or all that follow. */
function findForgottenGap(data: BoundData, members: Place[], end: number): Misplacement | null {
  for (const [at, member] of members.entries()) {
    const before = members[at - 1];
    const start = before ? before.offset + layoutOf(before.type).size : member.offset;
    let first = start;
    while (first < member.offset && bitsAt(data, first) === 0) first += 4;
    if (first >= member.offset) continue;
    if (hasOpenEnd(member.type)) return findEarlyItems(data, member, start);
    const own = member.offset + layoutOf(member.type).size;
    const isAlone = member.type.kind === 'numbers' && !isVec3(before!.type) && own <= data.length;
    const alone = isAlone ? tryLayouts(data, [member], start, own) : null;
    if (alone?.isSure) return alone;
    const rest = end > 0 ? tryLayouts(data, members.slice(at), start, end) : null;
    if (rest?.isSure && data.isUnwritten(rest.dataEnd)) return rest;
  }
  return null;
}

function findIn(data: BoundData, place: Place, program: Program | null): Misplacement | null {
  const { type, offset, parent } = place;
  const { size } = layoutOf(type);
  if (type.kind === 'numbers' && (type.columns === 1 || type.rows !== 3)) return null;
  const isGuessed = !hasOpenEnd(type) && size <= LARGEST_GUESSED && offset + size <= data.length;
  const end = !isGuessed ? 0 : parent ? offset + size : data.length;
  const whole = isGuessed ? tryLayouts(data, [place], offset, end) : null;
  if (whole) return whole;
  if (type.kind === 'array')
    return findInItems(data, place, type.item) ?? (isGuessed ? null : findWrongStride(data, place, type, program));
  const members = childrenOf(place, data.length);
  for (const member of members) {
    const found = findIn(data, member, program);
    if (found) return found;
  }
  return findForgottenGap(data, members, end);
}

/** A write that starts in padding was aimed at a member, if one is left unwritten. */
function findMissedMember(data: BoundData): Misplacement | null {
  const { type } = data.root;
  const end = hasOpenEnd(type) ? 0 : Math.min(data.length, layoutOf(type).size);
  for (let at = 0; at < end; at += 4) {
    if (data.writeAt(at)?.start !== data.use.start + at || bitsAt(data, at) === 0 || holdsValue(type, at)) continue;
    const isLeft = (field: Field): boolean =>
      cellsOf(field).some((cell) => data.isUnwritten(cell)) && data.isUsed(field);
    const [field] = data.fields.filter(isLeft).sort((a, b) => Math.abs(a.offset - at) - Math.abs(b.offset - at));
    if (field) return { style: 'missed', isSure: true, moved: [{ field, cells: [] }], strays: [at], dataEnd: 0 };
  }
  return null;
}

/** Most data has neither padding nor a vec3, and needs no closer look. */
function mayBeMisplaced({ fields }: BoundData): boolean {
  let end = 0;
  return fields.some(({ type, offset }) => {
    const hasGap = offset > end;
    end = offset + layoutOf(type).size;
    return hasGap || type.rows === 3;
  });
}

export function findMisplacement(data: BoundData, program: Program | null): Misplacement | null {
  if (!isPlain(data.root.type) || !mayBeMisplaced(data)) return null;
  return findIn(data, data.root, program) ?? findMissedMember(data);
}

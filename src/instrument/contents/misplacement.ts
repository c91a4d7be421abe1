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

function determinantOf(data: BoundData, cells: number[]): number {
  const [a, b, c, d, e, f, g, h, i] = cells.map((cell) => data.view.getFloat32(cell, true)) as [
    number,
    number,
    number,
    number,
    number,
    number,
    number,
    number,
    number,
  ];
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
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
  const isPadded = strays.length === 0 && [...afterVec3].filter((at) => at < guess.end).length > 1;
  if ((endsThere && isCutShort && !isPadded) || moved.some((each) => flattens(data, each))) return true;
  if (telling.length === 0) return undefined;
  if (endsThere || isCutShort) return true;
  if (strays.some((at) => !afterVec3.has(at))) return values.at(-1)! > strays[0]!;
  // The fourth place of a vec3 is where a spare value goes, and an array may simply be filled in part.
  if (values.at(-1)! < guess.end - 16) return undefined;
  return fields.flatMap(cellsOf).filter((cell) => cell >= guess.end).length > 1;
}

/** Tries both layouts on a part of fixed size. The values up to `end` must all be accounted for. */
function tryLayouts(data: BoundData, place: Place, start: number, end: number): Misplacement | null {
  const fields = fieldsOf(place, data.length);
  for (const style of start < place.offset ? (['tight'] as const) : (['padded', 'tight'] as const)) {
    const guess = guessAt(place.type, start, style);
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

/** A member that was put right after the one before it, while the others are where they belong. */
function findEarlyMember(data: BoundData, members: Place[]): Misplacement | null {
  for (const [at, member] of members.entries()) {
    const before = members[at - 1];
    const start = before ? before.offset + layoutOf(before.type).size : member.offset;
    if (start === member.offset || member.type.kind !== 'numbers' || isVec3(before!.type)) continue;
    const found = tryLayouts(data, member, start, member.offset + layoutOf(member.type).size);
    if (found?.isSure) return found;
  }
  return null;
}

function findIn(data: BoundData, place: Place, program: Program | null): Misplacement | null {
  const { type, offset, parent } = place;
  const { size } = layoutOf(type);
  if (type.kind === 'numbers' && (type.columns === 1 || type.rows !== 3)) return null;
  const isGuessed = !hasOpenEnd(type) && size <= LARGEST_GUESSED && offset + size <= data.length;
  const whole = isGuessed ? tryLayouts(data, place, offset, parent ? offset + size : data.length) : null;
  if (whole) return whole;
  if (type.kind === 'array')
    return findInItems(data, place, type.item) ?? (isGuessed ? null : findWrongStride(data, place, type, program));
  const members = childrenOf(place, data.length);
  for (const member of members) {
    const found = findIn(data, member, program);
    if (found) return found;
  }
  return isGuessed ? findEarlyMember(data, members) : null;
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

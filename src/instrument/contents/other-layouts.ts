/** The layouts that people take WGSL's for, and whether a page's data fits one of them better than the real one. */
import { layoutOf, strideOf } from '../../analysis/wgsl/layout';
import type { DataType } from '../../analysis/wgsl/module';
import { Math, Set } from '../platform/builtins';
import type { BoundData } from './bound-data';
import { cellsOf, type Field } from './fields';

/** `tight` has no padding at all. In `padded`, a vec3 takes 16 bytes, although WGSL lets a scalar follow it after 12. */
export type Style = 'tight' | 'padded';

/** Where one of these layouts has each scalar of each field. */
export interface Guess {
  style: Style;
  cells: number[][];
  end: number;
}

export const ONE_AS_BITS = 0x3f80_0000;

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

export const isVec3 = (type: DataType): boolean => type.kind === 'numbers' && type.rows === 3 && type.columns === 1;

/** Adds the cells of a type that starts at `offset`, and gives its end. An array without a count gets no item. */
function layOut(type: DataType, offset: number, guess: Omit<Guess, 'end'>): number {
  const isTight = guess.style === 'tight';
  const { size, align } = layoutOf(type);
  let at = isTight ? offset : roundUp(offset, align);
  if (type.kind === 'numbers') {
    const cells = cellsOf({ type, offset: at });
    guess.cells.push(isTight ? cells.map((_, index) => at + 4 * index) : cells);
    return at + (isTight ? 4 * cells.length : isVec3(type) ? 16 : size);
  }
  if (type.kind === 'struct') for (const member of type.members) at = layOut(member.type, at, guess);
  if (type.kind === 'array') for (let item = 0; item < (type.count ?? 0); item++) at = layOut(type.item, at, guess);
  return isTight ? at : roundUp(at, align);
}

/** For values of these types, one after the other. */
export function guessAt(types: DataType[], offset: number, style: Style): Guess {
  const guess = { style, cells: [] };
  return { ...guess, end: types.reduce((at, type) => layOut(type, at, guess), offset) };
}

/** It has no f16 and no `@size` or `@align`. Whoever writes those has thought about the layout. */
export function isPlain(type: DataType): boolean {
  if (type.kind === 'array') return isPlain(type.item);
  if (type.kind !== 'struct') return type.kind === 'numbers' && type.scalar !== 'f16';
  return type.members.every((member) => !member.size && !member.align && isPlain(member.type));
}

/** Whether a type has a scalar at this offset, and not padding. */
export function holdsValue(type: DataType, offset: number): boolean {
  if (offset < 0) return false;
  if (type.kind === 'numbers') return cellsOf({ type, offset: 0 }).includes(offset);
  if (type.kind === 'array') {
    const stride = strideOf(type.item);
    return offset < stride * (type.count ?? Infinity) && holdsValue(type.item, offset % stride);
  }
  const { offsets } = layoutOf(type);
  return type.kind !== 'struct' || type.members.some((member, at) => holdsValue(member.type, offset - offsets[at]!));
}

/** The bits of a word, with negative zero as zero. */
export function bitsAt({ view }: BoundData, offset: number): number {
  const bits = view.getUint32(offset, true);
  return bits === 0x8000_0000 ? 0 : bits;
}

/** How data fits a guess. */
export interface Fit {
  /** The fields that the shader uses, and that have another value than by the guess, with the guess's cells. */
  moved: { field: Field; cells: number[] }[];
  /** Where the data has a value that the guess has a use for, and WGSL does not. */
  strays: number[];
  /** The offsets of all its values from `start` on that are not zero. */
  values: number[];
}

/** Null if the guess does not account for every value from `start` to `end`, or makes no difference to the shader. */
export function fitOf(data: BoundData, fields: Field[], guess: Guess, start: number, end: number): Fit | null {
  const [real, guessed] = [new Set(fields.flatMap(cellsOf)), new Set(guess.cells.flat())];
  const fit: Fit = { moved: [], strays: [], values: [] };
  if (guess.cells.length !== fields.length || guess.cells.at(-1)!.at(-1)! >= end) return null;
  for (let at = start; at < end; at += 4) {
    if (!data.isKnown(at) && (real.has(at) || guessed.has(at))) return null;
    const bits = bitsAt(data, at);
    // People often fill the fourth place of a position or a colour with 1.
    if (bits === 0 || (guess.style === 'padded' && !guessed.has(at) && at % 16 === 12 && bits === ONE_AS_BITS))
      continue;
    if (!guessed.has(at)) return null;
    fit.values.push(at);
    if (!real.has(at)) fit.strays.push(at);
  }
  for (const [index, field] of fields.entries()) {
    const cells = guess.cells[index]!;
    const differs = cellsOf(field).some((cell, at) => bitsAt(data, cell) !== bitsAt(data, cells[at]!));
    if (differs && data.isUsed(field) && (fit.moved.length > 0 || cells.some((cell) => !data.isUnwritten(cell))))
      fit.moved.push({ field, cells });
  }
  // The data cannot have a member at a place that it has never written.
  return fit.moved.length > 0 && !data.isUnwritten(fit.moved[0]!.cells[0]!) ? fit : null;
}

/** Finds the items of a long array at another distance from each other than WGSL has them. */
import { strideOf } from '../../analysis/wgsl/layout';
import type { DataType } from '../../analysis/wgsl/module';
import { Math } from '../platform/builtins';
import type { Program } from '../shaders/programs';
import type { BoundData } from './bound-data';
import { childrenOf, fieldsOf, type Place } from './fields';
import { boundLengths, runsOncePerItem } from './item-counts';
import { bitsAt, fitOf, guessAt, holdsValue, type Fit, type Style } from './other-layouts';

export interface Misplacement extends Pick<Fit, 'moved' | 'strays'> {
  /** `missed` is a write that starts in padding. */
  style: Style | 'missed';
  isSure: boolean;
  /** Where the data that the guess accounts for ends. */
  dataEnd: number;
  /** For the items of an array: how far apart the data has them, and WGSL. */
  strides?: [number, number];
}

type ArrayType = DataType & { kind: 'array' };

/** So many items are laid out by the guess. */
const ITEMS_GUESSED = 16;

/** Whether the padding of the items from `start` to `end` differs between them. A spare constant, such as 1, does not. */
function variesInPadding(data: BoundData, item: DataType, start: number, end: number): boolean {
  const stride = strideOf(item);
  for (let first = start; first < start + stride; first += 4) {
    if (holdsValue(item, first - start)) continue;
    for (let at = first + stride; at < end; at += stride) if (bitsAt(data, at) !== bitsAt(data, first)) return true;
  }
  return false;
}

/** The mean difference between floats that are `distance` bytes apart. It is least at the data's own stride. */
function roughness({ view }: BoundData, start: number, end: number, distance: number): number {
  let sum = 0;
  for (let at = start + distance; at < end; at += 4)
    sum += Math.abs(view.getFloat32(at, true) - view.getFloat32(at - distance, true));
  return sum / (end - start - distance);
}

function lastValueEnd(data: BoundData, start: number, end: number): number {
  while (end > start && bitsAt(data, end - 4) === 0) end -= 4;
  return end;
}

/** Whether the page's command, or another of its arrays, goes by the guess's count of items (true) or by WGSL's (false). */
function countedAs(data: BoundData, program: Program | null, guessed: number, real: number): boolean | undefined {
  const { work, buffer } = data.use;
  const lengths = boundLengths(work!, program, (use) => 'buffer' in use && use.buffer !== buffer);
  const hints: ((items: number) => boolean)[] = [
    (items) => runsOncePerItem(work!, program, items),
    (items) => lengths.includes(items),
  ];
  for (const fits of hints) if (fits(guessed) !== fits(real)) return fits(guessed);
  return undefined;
}

/** Undefined if the data may well be right. `bytes` of it have been written, from `start` on. */
function isSurely(
  data: BoundData,
  program: Program | null,
  type: ArrayType,
  start: number,
  bytes: number,
  guessed: number,
): boolean | undefined {
  const stride = strideOf(type.item);
  const end = Math.min(start + bytes, data.length);
  const capacity = type.count ?? (data.size - start) / stride;
  if (guessed < stride) {
    if (!variesInPadding(data, type.item, start, end)) return undefined;
    const filled = lastValueEnd(data, start, end) - start;
    // The page has made room for its items by WGSL's stride, and has filled in only the start.
    if (start + bytes <= data.length && capacity > 3 && Math.ceil(filled / guessed) === capacity) return true;
  }
  if (bytes % guessed !== 0) return undefined;
  if (guessed < stride && (bytes % stride !== 0 || bytes / guessed === capacity)) return true;
  const counted = countedAs(data, program, bytes / guessed, bytes / stride);
  if (counted !== undefined) return counted || undefined;
  const isSmoother =
    bytes > 2 * guessed && roughness(data, start, end, guessed) < 0.5 * roughness(data, start, end, stride);
  return isSmoother ? false : undefined;
}

export function findWrongStride(
  data: BoundData,
  array: Place,
  type: ArrayType,
  program: Program | null,
): Misplacement | null {
  const { offset } = array;
  const write = data.writeAt(offset);
  const stride = strideOf(type.item);
  if (!write) return null;
  const bytes = Math.min(
    Math.min(write.end, data.use.end) - data.use.start - offset,
    (type.count ?? Infinity) * stride,
  );
  for (const style of ['tight', 'padded'] as const) {
    const guessed = guessAt([type.item], 0, style).end;
    const count = Math.min(
      ITEMS_GUESSED,
      Math.floor(Math.min(bytes, data.length - offset) / Math.max(guessed, stride)),
    );
    if (guessed === stride || count < (style === 'tight' ? 1 : 2)) continue;
    const guess = guessAt([{ ...type, count }], offset, style);
    const fields = childrenOf(array, offset + count * stride).flatMap((item) => fieldsOf(item, data.length));
    const fit = fitOf(data, fields, guess, offset, guess.end);
    const isSure = fit ? isSurely(data, program, type, offset, bytes, guessed) : undefined;
    if (fit && isSure !== undefined)
      return { style, isSure, moved: fit.moved, strays: fit.strays, dataEnd: 0, strides: [guessed, stride] };
  }
  return null;
}

/** The scalars, vectors and matrices in a WGSL type, and the values that bytes give them. */
import { layoutOf, strideOf } from '../../analysis/wgsl/layout';
import type { DataType, Member, Scalar } from '../../analysis/wgsl/module';
import { Math, Number, String } from '../platform/builtins';

export type Numbers = DataType & { kind: 'numbers' };

/** Where a part of a variable lies, and how the shader reaches it. */
export interface Place {
  type: DataType;
  offset: number;
  /** The member that it is or, for an item of an array, that it is in. Undefined outside any struct. */
  member: Member | undefined;
  /** Its index, if it is an item of an array. */
  index: number | undefined;
  parent: Place | undefined;
}

export interface Field extends Place {
  type: Numbers;
}

export const rootOf = (type: DataType): Place => ({
  type,
  offset: 0,
  member: undefined,
  index: undefined,
  parent: undefined,
});

/** The members or items that start before `end`. */
export function childrenOf(parent: Place, end: number): Place[] {
  const { type, offset, member } = parent;
  const children: Place[] = [];
  if (type.kind === 'struct') {
    const { offsets } = layoutOf(type);
    for (const [at, each] of type.members.entries())
      children.push({ type: each.type, offset: offset + offsets[at]!, member: each, index: undefined, parent });
  } else if (type.kind === 'array') {
    const stride = strideOf(type.item);
    for (let index = 0; index < (type.count ?? Infinity) && offset + index * stride < end; index++)
      children.push({ type: type.item, offset: offset + index * stride, member, index, parent });
  }
  return children.filter((each) => each.offset < end);
}

/** In order, those that lie wholly before `end`. */
export function fieldsOf(place: Place, end: number, into: Field[] = []): Field[] {
  if (place.type.kind !== 'numbers') for (const child of childrenOf(place, end)) fieldsOf(child, end, into);
  else if (place.offset + layoutOf(place.type).size <= end) into.push(place as Field);
  return into;
}

/** Such as `lights[2].colour`. A member of the variable's own struct goes without the variable's name. */
export function pathOf({ type, member, index, parent }: Place, variable: string): string {
  if (!parent) return type.kind === 'struct' ? '' : variable;
  const before = pathOf(parent, variable);
  return index !== undefined ? `${before}[${index}]` : `${before && `${before}.`}${member!.name}`;
}

export const isInArray = ({ index, parent }: Place): boolean => index !== undefined || (!!parent && isInArray(parent));

export const bytesPerScalar = ({ scalar }: Numbers): number => (scalar === 'f16' ? 2 : 4);

export const isFloat = ({ scalar }: Numbers): boolean => scalar === 'f32' || scalar === 'f16';

/** The offset of each scalar of a field, column by column. */
export function cellsOf({ type, offset }: Pick<Field, 'type' | 'offset'>): number[] {
  const bytes = bytesPerScalar(type);
  const cells: number[] = [];
  for (let column = 0; column < type.columns; column++)
    for (let row = 0; row < type.rows; row++)
      cells.push(offset + (column * (type.rows === 3 ? 4 : type.rows) + row) * bytes);
  return cells;
}

function halfOf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

export function readScalar(view: DataView, offset: number, scalar: Scalar): number {
  if (scalar === 'f32') return view.getFloat32(offset, true);
  if (scalar === 'f16') return halfOf(view.getUint16(offset, true));
  return scalar === 'i32' ? view.getInt32(offset, true) : view.getUint32(offset, true);
}

/** With no more digits than an f32 is good for. */
export function formatNumber(value: number): string {
  return String(Number.isInteger(value) && Math.abs(value) < 2 ** 32 ? value : Number(value.toPrecision(6)));
}

/** Such as `0.5`, `(1, 0, 0)` or, for a matrix, one such group for each column. */
export function formatValues({ rows, columns }: Numbers, values: string[]): string {
  if (rows === 1) return values[0]!;
  const groups: string[] = [];
  for (let at = 0; at < columns; at++) groups.push(`(${values.slice(at * rows, (at + 1) * rows).join(', ')})`);
  return groups.join(' ');
}

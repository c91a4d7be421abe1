/** Sizes, alignments and offsets in a buffer, by "Memory Layout" in the WGSL specification. */
import { cached } from '../../report/collections';
import { LIMITS } from '../../report/limits';
import type { TypeLayout } from '../../report/types';
import type { DataType } from './module';

export interface Layout {
  /** With one item in an array that has no count, which is the least that a binding must hold. NaN if not known. */
  size: number;
  align: number;
  /** For a struct: where each member starts. */
  offsets: number[];
}

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

const known = new WeakMap<DataType, Layout>();

function compute(type: DataType): Layout {
  if (type.kind === 'numbers') {
    const bytes = type.scalar === 'f16' ? 2 : 4;
    const align = bytes * (type.rows === 3 ? 4 : type.rows);
    return { size: type.columns === 1 ? bytes * type.rows : type.columns * align, align, offsets: [] };
  }
  if (type.kind === 'array')
    return { size: strideOf(type.item) * (type.count ?? 1), align: layoutOf(type.item).align, offsets: [] };
  if (type.kind === 'unknown') return { size: NaN, align: NaN, offsets: [] };
  const struct: Layout = { size: 0, align: 1, offsets: [] };
  for (const member of type.members) {
    const { size = layoutOf(member.type).size, align = layoutOf(member.type).align } = member;
    const offset = roundUp(struct.size, align);
    struct.offsets.push(offset);
    struct.size = offset + size;
    struct.align = Math.max(struct.align, align);
  }
  return { ...struct, size: roundUp(struct.size, struct.align) };
}

export function layoutOf(type: DataType): Layout {
  return cached(known, type, () => compute(type));
}

/** The distance between two items of an array. */
export const strideOf = (item: DataType): number => roundUp(layoutOf(item).size, layoutOf(item).align);

type Row = TypeLayout['rows'][number];

/** Of an array, the first item is shown where it is a struct. */
function* rowsOf(type: DataType, name: string, offset: number): Generator<Row> {
  const { size, offsets } = layoutOf(type);
  if (type.kind === 'struct') {
    for (const [at, member] of type.members.entries()) {
      yield* rowsOf(member.type, name ? `${name}.${member.name}` : member.name, offset + offsets[at]!);
    }
  } else if (type.kind === 'array' && type.item.kind === 'struct') {
    const stride = strideOf(type.item);
    yield* rowsOf(type.item, `${name}[0]`, offset);
    if (size > stride)
      yield {
        name: `${name}[1…${type.count! - 1}]`,
        type: type.item.name,
        offset: offset + stride,
        size: size - stride,
      };
  } else {
    const isPadded = type.kind === 'array' && strideOf(type.item) > layoutOf(type.item).size;
    const inner = isPadded ? `, ${strideOf(type.item)} bytes an item` : '';
    const columns =
      type.kind === 'numbers' && type.columns > 1 && type.rows === 3 ? `, ${size / type.columns} bytes a column` : '';
    yield { name, type: type.name + inner + columns, offset, size };
  }
}

/** The table of a variable's members and padding. It ends early where there are too many to report. */
export function describeLayout(type: DataType, variable: string): TypeLayout {
  const { size } = layoutOf(type);
  const rows: Row[] = [];
  let end = 0;
  const padTo = (offset: number): unknown =>
    offset > end && rows.push({ name: '', type: '', offset: end, size: offset - end });
  for (const row of rowsOf(type, type.kind === 'struct' ? '' : variable, 0)) {
    if (rows.length >= LIMITS.items - 3) {
      return {
        type: type.name,
        size,
        rows: [...rows, { name: '…', type: 'more members', offset: end, size: size - end }],
      };
    }
    padTo(row.offset);
    rows.push(row);
    end = row.offset + row.size;
  }
  padTo(size);
  return { type: type.name, size, rows };
}

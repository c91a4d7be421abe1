/** The table that advice about data shows: each member with its offset, and the value that the shader will see. */
import { layoutOf } from '../../analysis/wgsl/layout';
import type { LayoutRow, TypeLayout } from '../../report/types';
import { Math } from '../platform/builtins';
import { hasOpenEnd, type BoundData } from './bound-data';
import { cellsOf, formatNumber, isInArray, pathOf, type Field } from './fields';

/** So many fields are shown around the first wrong one. This is all of a buffer that ever gets into a report. */
const SHOWN = { ofStruct: 32, ofArray: 8, paddingWords: 8 };

function paddingRow(data: BoundData, offset: number, end: number): LayoutRow {
  const row: LayoutRow = { name: '', type: '', offset, size: end - offset };
  const words: number[] = [];
  for (let at = Math.ceil(offset / 4) * 4; at + 4 <= end && words.length < SHOWN.paddingWords; at += 4) words.push(at);
  const last = words.findLastIndex((at) => data.view.getUint32(at, true) !== 0);
  const textAt = (at: number): string => {
    const integer = data.view.getInt32(at, true);
    return formatNumber(Math.abs(integer) < 2 ** 23 ? integer : data.view.getFloat32(at, true));
  };
  return last < 0
    ? row
    : {
        ...row,
        value: `ignored: ${words
          .slice(0, last + 1)
          .map(textAt)
          .join(', ')}`,
      };
}

function fieldRow(data: BoundData, field: Field, isWrong: boolean): LayoutRow {
  const { type, offset } = field;
  const isUnwritten = cellsOf(field).every((cell) => data.isUnwritten(cell));
  return {
    name: pathOf(field, data.slot.binding.name),
    type: type.name,
    offset,
    size: layoutOf(type).size,
    value: data.textOf(field) + (isUnwritten ? ', never written' : ''),
    ...(isWrong && { wrong: true }),
  };
}

/** `wrong` are in order, and there is at least one. `dataEnd` is where the page's data ends, if that is past the type. */
export function tableOf(data: BoundData, wrong: Field[], dataEnd = 0): TypeLayout {
  const { fields, root } = data;
  const most = isInArray(wrong[0]!) ? SHOWN.ofArray : SHOWN.ofStruct;
  const at = fields.findIndex(({ offset }) => offset === wrong[0]!.offset);
  const first = Math.max(0, Math.min(at - most / 4, fields.length - most));
  const size = hasOpenEnd(root.type) ? data.size : layoutOf(root.type).size;
  const others = (offset: number, end: number): LayoutRow => ({
    name: '…',
    type: 'more members',
    offset,
    size: end - offset,
  });
  const shown = fields.slice(first, first + most);
  let end = shown[0]!.offset;
  const rows = end > 0 ? [others(0, end)] : [];
  for (const field of shown) {
    if (field.offset > end) rows.push(paddingRow(data, end, field.offset));
    rows.push(
      fieldRow(
        data,
        field,
        wrong.some(({ offset }) => offset === field.offset),
      ),
    );
    end = field.offset + layoutOf(field.type).size;
  }
  const hasMore = first + most < fields.length || data.length < size;
  const last = Math.max(size, Math.min(dataEnd, data.length));
  if (last > end) rows.push(hasMore ? others(end, last) : paddingRow(data, end, last));
  return { type: root.type.name, size, rows };
}

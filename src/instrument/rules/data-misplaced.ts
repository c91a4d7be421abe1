import { strideOf } from '../../analysis/wgsl/layout';
import { cached } from '../../report/collections';
import type { BoundData } from '../contents/bound-data';
import { mayHaveLeftovers } from '../contents/buffer-write';
import { aboutData } from '../contents/data-advice';
import { findMisplacement, type Misplacement } from '../contents/misplacement';
import { holdsValue } from '../contents/other-layouts';
import type { BufferUse } from '../contents/uses';
import type { Tracked } from '../model/objects';
import { Map } from '../platform/builtins';
import type { Rule } from './engine/rule';

const USES_COMPARED = 1_000;

const FIXES: Record<Misplacement['style'], string> = {
  tight:
    'Put each member at the offset that WGSL gives it. A vec3, and each column of a mat3, starts at a multiple of 16 bytes.',
  padded: 'Take out the padding: a scalar that follows a vec3 starts 12 bytes after it, not 16.',
  missed: "Write at the member's own offset.",
};

function describe(data: BoundData, { style, isSure, moved, strays, strides }: Misplacement): string {
  const { field, cells } = moved[0]!;
  const [name, seen] = [data.nameOf(field), data.textOf(field)];
  if (style === 'missed')
    return `This writes into padding at byte ${strays[0]}, and leaves ${name} at byte ${field.offset} unwritten, wholly or in part. The shader will see ${seen}.`;
  const is = isSure ? 'is' : 'seems to be';
  const how = style === 'tight' ? `The data ${is} packed tightly` : `The data ${is} padded after a vec3`;
  const where = strides
    ? `its items are ${strides[0]} bytes apart, and WGSL's are ${strides[1]}`
    : cells[0] === field.offset
      ? `the columns of ${name} are 12 bytes apart, and WGSL's are 16`
      : `it has ${name} at byte ${cells[0]}, and WGSL has it at ${field.offset}`;
  return `${how}: ${where}. The shader will see ${seen} in ${name}, not ${data.textOf(field, cells)}.`;
}

/** Whether another use of the buffer has a meaning for what is padding here. */
function readsStray(other: BufferUse, data: BoundData, { strays }: Misplacement): boolean {
  const { type } = data.root;
  if (other.layout) return type.kind === 'array' && other.layout.arrayStride === strideOf(type.item);
  const resource = other.slot?.binding.resource;
  if (resource?.kind !== 'buffer' || resource.data === type) return false;
  const offset = data.use.start + (strays[0] ?? NaN);
  return offset < other.end && holdsValue(resource.data, offset - other.start);
}

export const rule: Rule = {
  meta: {
    id: 'data-misplaced',
    finds: 'Data that is packed tightly, padded after a `vec3`, or written into padding while a member stays unwritten',
    locatedAt: 'The write',
  },
  create(context) {
    let suspects: { data: BoundData; found: Misplacement }[] = [];
    let uses = new Map<Tracked, BufferUse[]>();
    return {
      onBufferUse: (use) => void cached(uses, use.buffer, () => []).push(use),
      onData(data) {
        const found = findMisplacement(data, context.programOf(data.use.work?.pipeline?.object));
        if (found) suspects.push({ data, found });
      },
      onFrame() {
        const [all, others] = [suspects, uses];
        suspects = [];
        uses = new Map();
        for (const { data, found } of all) {
          const { moved, strays, isSure, style, dataEnd } = found;
          const write = [...strays, ...moved[0]!.cells].map((offset) => data.writeAt(offset)).find((each) => each);
          if (
            !write ||
            mayHaveLeftovers(write) ||
            others
              .get(data.use.buffer)!
              .slice(0, USES_COMPARED)
              .some((other) => readsStray(other, data, found))
          )
            continue;
          context.report({
            ...aboutData(
              data,
              write,
              moved.map(({ field }) => field),
              dataEnd,
            ),
            message: describe(data, found),
            fix: FIXES[style],
            severity: isSure ? 'warning' : 'info',
          });
        }
      },
    };
  },
};

/** A buffer binding that is smaller than its WGSL type. */
import { briefName } from '../../report/names';
import type { GpuObject } from '../../report/types';
import { describeLayout, layoutOf } from '../wgsl/layout';
import type { Binding } from '../wgsl/module';
import { capitalised, listOf, sideOf, type Mismatch } from './mismatch';
import { descriptorOf, type Field, type Stage } from './recorded';

/** `has` is a clause that says what has only `size` bytes, and `holder` is the object whose creation decided that. */
export function* tooSmall(
  stage: Stage,
  binding: Binding,
  size: number,
  has: string,
  holder: GpuObject | undefined,
): Generator<Mismatch> {
  const { resource, declared, name } = binding;
  if (resource.kind !== 'buffer' || !(size < layoutOf(resource.data).size)) return;
  const { data } = resource;
  const layout = describeLayout(data, name);
  const padding = layout.rows.reduce((sum, row) => sum + (row.name ? 0 : row.size), 0);
  const offsets = layout.rows.filter((row) => row.name).map((row) => `${row.name} at ${row.offset}`);
  const detail = padding > 0 ? `, of which ${padding} are padding: it has ${listOf(offsets)}` : '';
  const last = data.kind === 'struct' ? data.members.at(-1)?.type : data;
  const least = last?.kind === 'array' && last.count === null ? 'at least ' : '';
  yield {
    explanation: `${capitalised(has)}, but \`${declared}\` takes ${least}${layout.size} bytes${detail}.`,
    sides: [
      ...sideOf(holder),
      stage.declares('binding declared in', binding),
      ...(data.kind === 'struct' ? [stage.declares('struct declared in', data.span)] : []),
    ],
    // The browser has the size in its message, so a layout that we have got wrong is never shown.
    clues: [layout.size],
    layout,
  };
}

/** For the `resource` of an entry of `group`, which is undefined while the bind group is being made. */
export function* smallResource(
  stage: Stage,
  binding: Binding,
  resource: Field,
  group?: GpuObject,
): Generator<Mismatch> {
  const buffer = resource.object ?? resource.get('buffer').object;
  if (buffer?.type !== 'GPUBuffer') return;
  const whole = descriptorOf(buffer, resource.evidence).get('size').number();
  const size = resource.get('size').number(whole - resource.get('offset').number(0));
  const part = size === whole ? `${briefName(buffer)}, of ${size} bytes` : `${size} bytes of ${briefName(buffer)}`;
  const holder = resource.get('size').exists && size !== whole ? group : buffer;
  yield* tooSmall(stage, binding, size, `binding ${binding.binding} of group ${binding.group} is ${part}`, holder);
}

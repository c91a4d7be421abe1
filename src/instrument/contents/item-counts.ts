/** Hints at how many items a draw or a dispatch is meant to work on. */
import { layoutOf, strideOf } from '../../analysis/wgsl/layout';
import type { DataType } from '../../analysis/wgsl/module';
import { descriptorOf } from '../model/descriptors';
import type { Dispatch } from '../model/passes';
import { Math } from '../platform/builtins';
import type { Program } from '../shaders/programs';
import { usesOfWork, type Use } from './uses';

/** The length of the array that a variable is, or ends in. */
function lengthOf(type: DataType, bytes: number): number[] {
  if (type.kind === 'array') return [type.count ?? Math.floor(bytes / strideOf(type.item))];
  return type.kind === 'struct' ? lengthOf(type.members.at(-1)!.type, bytes - layoutOf(type).offsets.at(-1)!) : [];
}

function lengthsOf(use: Use): number[] {
  const resource = use.slot?.binding.resource;
  if ('buffer' in use) return resource?.kind === 'buffer' ? lengthOf(resource.data, use.end - use.start) : [];
  const size = descriptorOf(use.part.texture, 'GPUTexture')?.size;
  const sides = size ? [size.width, size.height!] : [];
  return [...sides.map((side) => Math.max(1, side >> use.part.levels[0])), size?.depthOrArrayLayers ?? 1];
}

/** The lengths of the arrays that it has bound, and the sides of its textures. */
export function boundLengths(
  work: Dispatch,
  program: Program | null,
  isWanted = (use: Use): boolean => !!use,
): number[] {
  return (usesOfWork(work, program) ?? []).filter(isWanted).flatMap(lengthsOf);
}

/** Whether it has one vertex or instance for each of so many items, or just enough workgroups. */
export function runsOncePerItem({ call: { method, args } }: Dispatch, program: Program | null, items: number): boolean {
  const [first, second] = args as number[];
  if (method.key === 'draw') return first === items || second === items;
  if (method.key === 'drawIndexed') return second === items;
  const size = program?.stages[0]?.entryPoint.workgroupSize?.[0];
  if (method.key !== 'dispatchWorkgroups' || size === undefined) return false;
  // A single workgroup of less than the usual sizes is made to measure.
  return first === 1 && size < 32 ? size === items : first === Math.ceil(items / size);
}

/** Which ranges of buffers and which parts of textures a piece of work reads and writes. */
import type { Call } from '../model/call';
import { argumentsOf, type Recorded } from '../model/descriptors';
import { Tracked } from '../model/objects';
import type { Dispatch, Draw, Pass } from '../model/passes';
import { Math, Number } from '../platform/builtins';
import type { Program, Slot } from '../shaders/programs';
import { entriesOf, startOf } from './bind-groups';
import { contentsOf } from './buffer-contents';
import {
  attachmentsOf,
  copiedPart,
  partOf,
  partsOverlap,
  renderStateOf,
  type Attachment,
  type TexturePart,
} from './texture-parts';

interface Access {
  /** The command, or the queue's method. For an attachment it is the beginRenderPass. */
  call: Call;
  reads: boolean;
  writes: boolean;
  /** The draw or the dispatch, if it is one. */
  work?: Dispatch;
  /** Where a shader uses it. Without this, a `binding` is of a shader that is not known, and may not be used at all. */
  slot?: Slot;
}

export interface BufferUse extends Access {
  buffer: Tracked;
  as: 'binding' | 'vertex' | 'index' | 'indirect' | 'copy';
  start: number;
  end: number;
  /** For a vertex buffer. */
  layout?: Recorded<GPUVertexBufferLayout>;
  /** For the source of a copy: the buffer that it goes to, and where. That is NaN unless the source is a buffer too. */
  to?: CopyTarget;
}

export interface TextureUse extends Access {
  part: TexturePart;
  as: 'binding' | 'attachment' | 'resolve' | 'copy';
  /** For an attachment, and for its resolve target. */
  pass?: Pass;
  attachment?: Attachment;
  to?: CopyTarget;
}

export interface CopyTarget {
  buffer: Tracked;
  start: number;
}

export type Use = BufferUse | TextureUse;

export const resourceOf = (use: Use): Tracked => ('buffer' in use ? use.buffer : use.part.texture);

/** For two uses of one resource. */
export const usesOverlap = (a: Use, b: Use): boolean =>
  'buffer' in a ? 'buffer' in b && a.start < b.end && b.start < a.end : 'part' in b && partsOverlap(a.part, b.part);

const READ = { reads: true, writes: false };
const WRITE = { reads: false, writes: true };
const INDIRECT_BYTES: Record<string, number> = {
  drawIndirect: 16,
  drawIndexedIndirect: 20,
  dispatchWorkgroupsIndirect: 12,
};

/** Null if an attachment is not known. */
export function usesOfPass(pass: Pass): Use[] | null {
  const { call } = pass;
  const usesOf = (attachment: Attachment): Use[] => {
    const { part, loadOp, storeOp, resolveTarget } = attachment;
    const own: Use = { call, pass, attachment, part, as: 'attachment', reads: loadOp === 'load', writes: !!storeOp };
    return resolveTarget ? [own, { call, pass, attachment, part: resolveTarget, as: 'resolve', ...WRITE }] : [own];
  };
  return attachmentsOf(pass)?.flatMap(usesOf) ?? null;
}

/** Adds the use of one binding, and gives whether it is known. */
function addBinding(uses: Use[], work: Dispatch, group: number, binding: number, slot?: Slot): boolean {
  const bound = work.bindGroups.get(group);
  const entry = bound && entriesOf(bound.object)?.get(binding);
  if (!entry) return false;
  const { object, size } = entry;
  const { call } = work;
  const reads = slot?.isRead ?? true;
  const writes = slot?.isWritten ?? true;
  if (object.type === 'GPUBuffer') {
    const start = startOf(entry, bound);
    uses.push({ call, reads, writes, work, slot, buffer: object, as: 'binding', start, end: start + size });
  } else if (object.type === 'GPUTextureView' || object.type === 'GPUTexture') {
    const part = partOf(object);
    if (!part) return false;
    uses.push({ call, reads, writes, work, slot, part, as: 'binding' });
  }
  return true;
}

/** The items that a direct draw takes from a buffer, or all of them where an index or the GPU decides. */
function itemsOf({ call: { method, args } }: Draw, what: 'index' | GPUVertexStepMode): [first: number, count: number] {
  const [count, instances = 1, first = 0, fourth = 0, fifth = 0] = args as number[];
  if (method.key.endsWith('Indirect')) return [0, Infinity];
  const isIndexed = method.key === 'drawIndexed';
  if (what === 'instance') return [isIndexed ? fifth : fourth, instances];
  return what === 'vertex' && isIndexed ? [Math.max(0, fourth), Infinity] : [first, count!];
}

function addMeshBuffers(uses: Use[], draw: Draw): void {
  const { call, pipeline, vertexBuffers, indexBuffer } = draw;
  const add = (buffer: Tracked, offset: unknown, stride: number, layout?: BufferUse['layout']): void => {
    const [first, count] = itemsOf(draw, layout?.stepMode ?? 'index');
    const start = Number(offset ?? 0) + first * stride;
    const end = stride === 0 ? buffer.size : Math.min(buffer.size, start + count * stride);
    uses.push({
      call,
      reads: true,
      writes: false,
      work: draw,
      buffer,
      as: layout ? 'vertex' : 'index',
      start,
      end,
      layout,
    });
  };
  const layouts = (pipeline && renderStateOf(pipeline.object))?.vertex.buffers ?? [];
  for (const [slot, { object, call: set }] of vertexBuffers) {
    const layout = layouts[slot];
    if (layout?.attributes.length) add(object, set.args[2], layout.arrayStride, layout);
  }
  if (indexBuffer) add(indexBuffer.object, indexBuffer.call.args[2], indexBuffer.call.args[1] === 'uint16' ? 2 : 4);
}

/** For a draw or a dispatch. Null if one of its bind groups is not known. */
export function usesOfWork(work: Draw | Dispatch, program: Program | null): Use[] | null {
  const uses: Use[] = [];
  if (program) {
    for (const slot of program.slots)
      if (!addBinding(uses, work, slot.binding.group, slot.binding.binding, slot)) return null;
  } else {
    for (const [group, { object }] of work.bindGroups) {
      const bindings = entriesOf(object)?.keys();
      if (!bindings) return null;
      for (const binding of bindings) if (!addBinding(uses, work, group, binding)) return null;
    }
  }
  const { call } = work;
  const [buffer, start] = [call.args[0], Number(call.args[1])];
  const bytes = INDIRECT_BYTES[call.method.key];
  // It comes first, so that its contents are up to date when a rule looks at the other uses.
  if (bytes && buffer instanceof Tracked)
    uses.unshift({ call, ...READ, work, buffer, as: 'indirect', start, end: start + bytes });
  if ('vertexBuffers' in work) addMeshBuffers(uses, work);
  return uses;
}

/** For a draw or a dispatch. False if it is indirect, and its first two counts are 0 or not known. */
export function isSureToRun({ method, args: [buffer, start] }: Call): boolean {
  const countAt = (offset: number): unknown => contentsOf(buffer as Tracked).wordAt(Number(start) + offset)?.value;
  return !method.key.endsWith('Indirect') || !!(countAt(0) && countAt(4));
}

type Side = Tracked | Recorded<GPUTexelCopyBufferInfo> | Recorded<GPUTexelCopyTextureInfo> | undefined;

/** For a copy, a clearBuffer or a resolveQuerySet, and for a write of the queue to a texture. */
export function usesOfTransfer(call: Call): Use[] {
  const named = argumentsOf(call) as Record<string, number | undefined>;
  const { source, destination, buffer } = named as Record<string, Side>;
  const { size, queryCount, copySize = size } = named;
  const useOf = (side: Side, given = 0): Use | undefined => {
    const access = side === source ? READ : WRITE;
    const offset = Number(given);
    if (side instanceof Tracked) {
      const end = Math.min(side.size, offset + Number(size ?? (queryCount ?? Infinity) * 8));
      return { call, ...access, as: 'copy', buffer: side, start: offset, end };
    }
    if (side && 'texture' in side) return { call, ...access, as: 'copy', part: copiedPart(side, copySize as never) };
    return (
      side?.buffer && { call, ...access, as: 'copy', buffer: side.buffer, start: side.offset!, end: side.buffer.size }
    );
  };
  const from = useOf(source, named.sourceOffset);
  const to = useOf(destination ?? buffer, named.destinationOffset ?? named.offset);
  if (from && to && 'buffer' in to) from.to = { buffer: to.buffer, start: source instanceof Tracked ? to.start : NaN };
  return [from, to].filter((use) => use !== undefined);
}

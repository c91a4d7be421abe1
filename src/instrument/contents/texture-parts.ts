/** Which mip levels, layers and aspects of a texture a view, a copy or an attachment stands for. */
import { argumentsOf, descriptorOf, type Recorded } from '../model/descriptors';
import type { Tracked } from '../model/objects';
import type { Draw, Pass } from '../model/passes';
import { memoize } from '../platform/per-object';

/** From the first up to, but not including, the second. */
export type Range = readonly [number, number];

export interface TexturePart {
  texture: Tracked;
  levels: Range;
  /** For a 3D texture, its slices. */
  layers: Range;
  aspect: GPUTextureAspect;
}

const ALL: Range = [0, Infinity];

export const rangesOverlap = (a: Range, b: Range): boolean => a[0] < b[1] && b[0] < a[1];

export const partsOverlap = (a: TexturePart, b: TexturePart): boolean =>
  a.texture === b.texture &&
  rangesOverlap(a.levels, b.levels) &&
  rangesOverlap(a.layers, b.layers) &&
  (a.aspect === b.aspect || a.aspect === 'all' || b.aspect === 'all');

/** For a view, or a texture that is used in place of one. Null for a view that is older than the recording. */
export const partOf = memoize((object: Tracked): TexturePart | null => {
  if (object.type === 'GPUTexture') return { texture: object, levels: ALL, layers: ALL, aspect: 'all' };
  const view = descriptorOf(object, 'GPUTextureView');
  const texture = object.created?.target;
  if (!view || !texture) return null;
  const { baseMipLevel = 0, mipLevelCount = Infinity, baseArrayLayer = 0, arrayLayerCount = Infinity } = view;
  const layers: Range = view.dimension === '3d' ? ALL : [baseArrayLayer, baseArrayLayer + arrayLayerCount];
  return { texture, levels: [baseMipLevel, baseMipLevel + mipLevelCount], layers, aspect: view.aspect! };
});

/** For one side of a copy, with its defaults. */
export function copiedPart(side: Recorded<GPUTexelCopyTextureInfo>, size: GPUExtent3DDict): TexturePart {
  const { texture, mipLevel = 0, origin, aspect = 'all' } = side;
  const first = origin?.z ?? 0;
  return { texture, levels: [mipLevel, mipLevel + 1], layers: [first, first + size.depthOrArrayLayers!], aspect };
}

export interface Attachment {
  kind: 'colour' | 'depth' | 'stencil';
  part: TexturePart;
  /** A read-only attachment loads, and neither stores nor discards. */
  loadOp: GPULoadOp;
  storeOp: GPUStoreOp | undefined;
  /** A colour has four numbers. */
  clearValue: number[];
  resolveTarget: TexturePart | null;
  /** The draws whose pipelines can write to it, and those that test against it. */
  writers: Draw[];
  testers: Draw[];
}

export const renderStateOf = memoize((pipeline: Tracked) => descriptorOf(pipeline, 'GPURenderPipeline') ?? null);

/** It has no vertices or no instances, so it neither reads nor writes. */
export const isEmptyDraw = ({ call: { method, args } }: Draw): boolean =>
  !method.key.endsWith('Indirect') && ((args[0] as number) < 1 || (args[1] as number) < 1);

const changesStencil = ({ failOp, depthFailOp, passOp }: GPUStencilFaceState = {}): boolean =>
  [failOp, depthFailOp, passOp].some((operation = 'keep') => operation !== 'keep');

const isTest = (compare: GPUCompareFunction = 'always'): boolean => compare !== 'always';

type State = Recorded<GPURenderPipelineDescriptor>;
type Test = (state: State) => unknown;

const DEPTH: [Test, Test] = [
  ({ depthStencil }) => depthStencil?.depthWriteEnabled,
  ({ depthStencil }) => isTest(depthStencil?.depthCompare),
];
const STENCIL: [Test, Test] = [
  ({ depthStencil: state }) => state?.stencilWriteMask && [state.stencilFront, state.stencilBack].some(changesStencil),
  ({ depthStencil: state }) => isTest(state?.stencilFront?.compare) || isTest(state?.stencilBack?.compare),
];

/** Null if one of them is not known. */
export const attachmentsOf = memoize((pass: Pass): Attachment[] | null => {
  if (pass.kind === 'compute') return [];
  const descriptor = argumentsOf(pass.call).descriptor as Recorded<GPURenderPassDescriptor>;
  const draws = pass.draws.filter((draw) => !isEmptyDraw(draw));
  const drawsWith = (test: Test): Draw[] =>
    draws.filter(({ pipeline }) => {
      const state = pipeline && renderStateOf(pipeline.object);
      return state && test(state);
    });
  const found: Attachment[] = [];
  for (const [index, colour] of descriptor.colorAttachments.entries()) {
    if (!colour) continue;
    const { view, resolveTarget, depthSlice, loadOp, storeOp, clearValue } = colour;
    const [whole, resolved] = [partOf(view), resolveTarget && partOf(resolveTarget)];
    if (!whole || resolved === null) return null;
    found.push({
      kind: 'colour',
      part: depthSlice === undefined ? whole : { ...whole, layers: [depthSlice, depthSlice + 1] },
      loadOp,
      storeOp,
      clearValue: clearValue ? [clearValue.r, clearValue.g, clearValue.b, clearValue.a] : [0, 0, 0, 0],
      resolveTarget: resolved ?? null,
      writers: drawsWith(({ fragment }) => fragment?.targets[index]?.writeMask),
      testers: [],
    });
  }
  const both = descriptor.depthStencilAttachment;
  const whole = both && partOf(both.view);
  if (!whole) return both ? null : found;
  for (const [kind, [writes, tests]] of [['depth', DEPTH] as const, ['stencil', STENCIL] as const]) {
    const loadOp = both[`${kind}LoadOp`] ?? (both[`${kind}ReadOnly`] ? 'load' : undefined);
    if (!loadOp) continue;
    found.push({
      kind,
      part: { ...whole, aspect: `${kind}-only` },
      loadOp,
      storeOp: both[`${kind}StoreOp`],
      clearValue: [both[`${kind}ClearValue`] ?? 0],
      resolveTarget: null,
      writers: drawsWith(writes),
      testers: drawsWith(tests),
    });
  }
  return found;
});

/** What a render pipeline tests and writes, as far as its descriptor and its shaders tell. */
import { descriptorOf, type Recorded } from '../../model/descriptors';
import type { Tracked } from '../../model/objects';
import { memoize } from '../../platform/per-object';
import { stageOf, type Stage } from '../../shaders/wgsl';
import { discardsOf } from './shader-text';

export type Binding = Stage['entryPoint']['bindings'][number];
export type Aspect = 'depth' | 'stencil';

export const ASPECTS: readonly Aspect[] = ['depth', 'stencil'];

export interface PipelineFacts {
  pipeline: Tracked;
  descriptor: Recorded<GPURenderPipelineDescriptor>;
  vertex: Stage;
  fragment: Stage | undefined;
  /** The positions of the fragment shader's `discard` statements. */
  discards: number[];
  /** The fragment shader returns `frag_depth`, or `sample_mask`. */
  setsDepth: boolean;
  setsSampleMask: boolean;
  alphaToCoverage: boolean;
  /** Which samples pass depends on the fragment shader. Otherwise a probe can do without it. */
  needsFragment: boolean;
  writesStorage: boolean;
  tests: Record<Aspect, boolean>;
  writes: Record<Aspect, boolean>;
  /** The stencil state of the faces that are not culled. */
  faces: GPUStencilFaceState[];
  /** Whether it has faces of which some are culled. */
  culls: boolean;
}

export function isWritable({ resource }: Binding): boolean {
  if (resource.kind === 'buffer') return resource.type === 'storage';
  return resource.kind === 'storageTexture' && resource.access !== 'read-only';
}

export const hasAspect = (format: string | undefined, aspect: Aspect): boolean => format?.includes(aspect) === true;

function facesOf({ primitive, depthStencil }: PipelineFacts['descriptor']): GPUStencilFaceState[] {
  if (!hasAspect(depthStencil?.format, 'stencil')) return [];
  const { stencilFront, stencilBack } = depthStencil!;
  if (!primitive!.topology!.startsWith('triangle') || primitive!.cullMode === 'back') return [stencilFront!];
  return primitive!.cullMode === 'front' ? [stencilBack!] : [stencilFront!, stencilBack!];
}

/** Null for a pipeline that is older than the recording, or whose shaders we do not understand. */
export const factsOf = memoize((pipeline: Tracked): PipelineFacts | null => {
  const descriptor = descriptorOf(pipeline, 'GPURenderPipeline');
  const vertex = stageOf(pipeline, 'vertex');
  const fragment = stageOf(pipeline, 'fragment');
  if (!descriptor || !vertex || fragment === null) return null;
  const { depthStencil, primitive, multisample } = descriptor;
  const returns = (builtin: string): boolean =>
    fragment?.entryPoint.outputs.some((port) => port.builtin === builtin) === true;
  const discards = fragment ? discardsOf(fragment) : [];
  const [setsDepth, setsSampleMask] = [returns('frag_depth'), returns('sample_mask')];
  const alphaToCoverage = !!multisample!.alphaToCoverageEnabled;
  const hasDepth = hasAspect(depthStencil?.format, 'depth');
  const faces = facesOf(descriptor);
  const changesStencil = ({ passOp, failOp, depthFailOp }: GPUStencilFaceState): boolean =>
    [passOp, failOp, depthFailOp].some((operation) => operation !== 'keep');
  return {
    pipeline,
    descriptor,
    vertex,
    fragment,
    discards,
    setsDepth,
    setsSampleMask,
    alphaToCoverage,
    needsFragment: discards.length > 0 || setsDepth || setsSampleMask || alphaToCoverage,
    writesStorage: fragment?.entryPoint.bindings.some(isWritable) === true,
    tests: {
      depth: hasDepth && (depthStencil!.depthCompare ?? 'always') !== 'always',
      stencil: faces.some(({ compare }) => compare !== 'always'),
    },
    writes: {
      depth: hasDepth && !!depthStencil!.depthWriteEnabled,
      stencil: faces.some(changesStencil) && (depthStencil!.stencilWriteMask! & 0xff) !== 0,
    },
    faces,
    culls: primitive!.topology!.startsWith('triangle') && primitive!.cullMode !== 'none',
  };
});

/** What the page's shaders declare. This is the recorder's only use of a library. */
import type { EntryPoint, StageName, WgslModule } from '../../analysis/wgsl/module';
import { reflect } from '../../analysis/wgsl/reflect';
import { descriptorOf, shaderCodeOf } from '../model/descriptors';
import type { Tracked } from '../model/objects';
import { memoize } from '../platform/per-object';

/** Null where the code is not known, or not understood. It takes about a millisecond for each kilobyte. */
export const readWgsl = (code: string): WgslModule | null => (code ? reflect(code) : null);

export const wgslOf = memoize((module: Tracked) => readWgsl(shaderCodeOf(module)));

/** One stage of a pipeline. */
export interface Stage {
  module: Tracked;
  wgsl: WgslModule;
  entryPoint: EntryPoint;
}

/** Undefined if the pipeline has no such stage, and null if it is not known what the stage does. */
export function stageOf(pipeline: Tracked, name: StageName, read = wgslOf): Stage | null | undefined {
  const render = descriptorOf(pipeline, 'GPURenderPipeline');
  const compute = descriptorOf(pipeline, 'GPUComputePipeline');
  if (!render && !compute) return null;
  const stage = name === 'compute' ? compute?.compute : render?.[name];
  if (!stage) return undefined;
  const { module, entryPoint: wanted } = stage;
  const wgsl = read(module);
  const entryPoint = wgsl?.entryPoints.find((each) => each.stage === name && each.name === (wanted ?? each.name));
  return wgsl && entryPoint ? { module, wgsl, entryPoint } : null;
}

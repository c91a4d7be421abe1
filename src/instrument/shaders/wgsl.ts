/** What the page's shaders declare. This is the recorder's only use of a library. */
import type { EntryPoint, StageName, WgslModule } from '../../analysis/wgsl/module';
import { reflect } from '../../analysis/wgsl/reflect';
import { descriptorOf, shaderCodeOf } from '../model/descriptors';
import type { Tracked } from '../model/objects';
import { memoize } from '../platform/per-object';

/** Null where the code is not known, or not understood. The first call for a module takes some milliseconds. */
export const wgslOf = memoize((module: Tracked): WgslModule | null => {
  const code = shaderCodeOf(module);
  return code ? reflect(code) : null;
});

/** One stage of a pipeline. */
export interface Stage {
  module: Tracked;
  entryPoint: EntryPoint;
}

/** Undefined if the pipeline has no such stage, and null if it is not known what the stage does. */
export function stageOf(pipeline: Tracked, name: StageName): Stage | null | undefined {
  const render = descriptorOf(pipeline, 'GPURenderPipeline');
  const compute = descriptorOf(pipeline, 'GPUComputePipeline');
  if (!render && !compute) return null;
  const stage = name === 'compute' ? compute?.compute : render?.[name];
  if (!stage) return undefined;
  const { module, entryPoint: wanted } = stage;
  const entryPoint = wgslOf(module)?.entryPoints.find(
    (each) => each.stage === name && each.name === (wanted ?? each.name),
  );
  return entryPoint ? { module, entryPoint } : null;
}

/**
 * Most draws pass their first step, and need no other. We cannot wait to hear which, so the later probes are indirect
 * draws without vertices, to which the GPU gives their count where the first step has failed.
 */
import { Math, Uint32Array } from '../../platform/builtins';
import { callNative, withNativeMethods } from '../../platform/natives';
import { isIndexed, isIndirect } from '../read/draw-facts';
import { numberOf } from '../read/regions';
import type { Draw } from '../read/work';
import type { DrawCommand } from './draw-encoder';
import { BUFFER, type Encoder, type Gpu } from './gpu';

/** For each draw: five indirect arguments, its real count, and the query of its first step. */
const WORDS = 7;
const WORKGROUP_SIZE = 64;

const SHADER = `
  struct Draw { count: u32, rest: array<u32, 4>, realCount: u32, query: u32 }
  @group(0) @binding(0) var<storage> samples: array<vec2u>;
  @group(0) @binding(1) var<storage, read_write> draws: array<Draw>;
  @compute @workgroup_size(${WORKGROUP_SIZE}) fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x < arrayLength(&draws) && all(samples[draws[id.x].query] == vec2u()) {
      draws[id.x].count = draws[id.x].realCount;
    }
  }`;

/** Null for a draw that cannot be made an indirect one of ours. */
function indirectArgumentsOf(draw: Draw, allowsFirstInstance: boolean): number[] | null {
  if (isIndirect(draw)) return null;
  const defaults = isIndexed(draw) ? [0, 1, 0, 0, 0] : [0, 1, 0, 0];
  const values = defaults.map((fallback, at) => numberOf(draw.command.args[at], fallback));
  return values.includes(NaN) || (values.at(-1) !== 0 && !allowsFirstInstance) ? null : values;
}

export class Gate {
  readonly buffer: GPUBuffer;
  private readonly commands: DrawCommand[];

  constructor(
    private readonly gpu: Gpu,
    draws: { draw: Draw; firstQuery: number }[],
  ) {
    const { granted, queue } = gpu.tracked;
    const words = new Uint32Array(Math.max(1, draws.length) * WORDS);
    const usage = BUFFER.INDIRECT | BUFFER.STORAGE | BUFFER.COPY_DST;
    const buffer = (this.buffer = gpu.device.createBuffer({ size: words.byteLength, usage }));
    this.commands = draws.map(({ draw, firstQuery }, number) => {
      const values = indirectArgumentsOf(draw, granted.features.includes('indirect-first-instance'));
      if (!values) return draw.command;
      const [count, ...rest] = values;
      words.set(rest, number * WORDS + 1);
      words.set([count!, firstQuery], (number + 1) * WORDS - 2);
      return { method: { key: `${draw.command.method.key}Indirect` }, args: [buffer, number * WORDS * 4] };
    });
    callNative('GPUQueue', 'writeBuffer', queue, [buffer, 0, words]);
  }

  /** Gives their counts to the draws that have failed their first step. `samples` has the results of the queries. */
  open(encoder: Encoder, samples: GPUBuffer): void {
    const { gpu } = this;
    const pipeline = gpu.cached('gate', () =>
      gpu.device.createComputePipeline({ layout: 'auto', compute: { module: gpu.module(SHADER) } }),
    );
    const layout = callNative('GPUComputePipeline', 'getBindGroupLayout', pipeline, [0]) as GPUBindGroupLayout;
    const entries = [samples, this.buffer].map((buffer, binding) => ({ binding, resource: { buffer } }));
    const pass = withNativeMethods('GPUComputePassEncoder', encoder.beginComputePass());
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, gpu.device.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(Math.floor(this.commands.length / WORKGROUP_SIZE) + 1);
    pass.end();
  }

  commandFor(number: number): DrawCommand {
    return this.commands[number]!;
  }
}

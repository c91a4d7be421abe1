import type { Call } from '../calls/call';
import { RateLimiter } from '../platform/rate-limiter';
import type { DeviceState } from '../devices';
import { Twins } from '../diagnose/twins';
import { resourcesBehind } from '../explain/resources';
import { raw, unlessCannotAsk } from '../platform/natives';
import type { Tracked } from '../objects';
import { Boolean, Map, Math, now, Object } from '../platform/builtins';
import { BUFFER_USAGE, TEXTURE_USAGE } from '../spec/flags';
import { codeOf } from '../wrappers/shader';
import { probeOf, type Probe } from './probe';
import { attachments, useTexture, useView } from './texture-probes';
import { bindAlone, computePass, type Trial, type Use } from './trial';

const ENTRY = 'webgpu_errors_probe';
const EMPTY_KERNEL = `\n@compute @workgroup_size(1) fn ${ENTRY}() {}\n`;

function runKernel({ device }: Trial, layout: GPUPipelineLayout | 'auto', code = ''): Use {
  const module = device.createShaderModule({ code: code + EMPTY_KERNEL });
  const pipeline = device.createComputePipeline({ layout, compute: { module, entryPoint: ENTRY } });
  return computePass((pass) => pass.setPipeline(pipeline));
}

function useBuffer(trial: Trial, buffer: GPUBuffer): Use | undefined {
  const { COPY_SRC, COPY_DST, MAP_WRITE } = BUFFER_USAGE;
  const { size, usage } = buffer;
  let subject = buffer;
  // Adding a copy usage changes no verdict, except on a buffer that has no usage at all.
  if (usage !== 0 && (buffer.mapState !== 'unmapped' || !(usage & (COPY_SRC | COPY_DST)))) {
    subject = trial.twins.create('Buffer', { size, usage: usage | (usage & MAP_WRITE ? COPY_SRC : COPY_DST) });
  }
  if (subject.usage & COPY_DST) return (encoder) => encoder.clearBuffer(subject, 0, 0);
  const sink = trial.twins.create<GPUBuffer>('Buffer', { size: 4, usage: COPY_DST });
  return (encoder) => encoder.copyBufferToBuffer(subject, 0, sink, 0, 0);
}

function useBindGroup({ twins, made }: Trial, group: GPUBindGroup): Use | undefined {
  const layout = made.descriptor<{ layout: Tracked }>().layout;
  // What is older than the recording may be mapped, and an external texture may have expired.
  const resources = resourcesBehind([made]);
  if (!layout?.created || resources.some(({ created, type }) => !created || type === 'GPUExternalTexture'))
    return undefined;
  const entries = (layout.descriptor<GPUBindGroupLayoutDescriptor>().entries ?? []) as GPUBindGroupLayoutEntry[];
  const offsets = entries.filter((entry) => entry.buffer?.hasDynamicOffset).map(() => 0);
  const subject = twins.swap(group) as GPUBindGroup;
  return computePass((pass) => pass.setBindGroup(0, subject, offsets));
}

function useRenderPipeline(trial: Trial, pipeline: GPURenderPipeline): Use {
  const descriptor = attachments(trial, trial.made.descriptor());
  return (encoder) => {
    const pass = raw('GPURenderPassEncoder', encoder.beginRenderPass(descriptor));
    pass.setPipeline(pipeline);
    pass.end();
  };
}

/** Resolving a query that was never written can hang a real GPU, and resolving none tells just as much. */
function useQuerySet({ twins }: Trial, set: GPUQuerySet): Use | undefined {
  if (set.count === 0) return undefined;
  const sink = twins.create<GPUBuffer>('Buffer', { size: 8, usage: BUFFER_USAGE.QUERY_RESOLVE });
  return (encoder) => encoder.resolveQuerySet(set, 0, 0, sink, 0);
}

/** For each creating method, a use of its result that has no effect; undefined where the use could fail for a valid one. */
const USES: Record<string, (trial: Trial, object: never) => Use | undefined> = {
  createBuffer: useBuffer,
  createTexture: useTexture,
  createView: useView,
  createQuerySet: useQuerySet,
  createBindGroup: useBindGroup,
  createRenderPipeline: useRenderPipeline,
  createComputePipeline: (_, pipeline: GPUComputePipeline) => computePass((pass) => pass.setPipeline(pipeline)),
  createSampler: (trial, sampler: GPUSampler) =>
    bindAlone(
      trial,
      { sampler: { type: trial.made.descriptor<GPUSamplerDescriptor>().compare ? 'comparison' : 'filtering' } },
      sampler,
    ),
  createPipelineLayout: (trial, layout: GPUPipelineLayout) => runKernel(trial, layout),
  createBindGroupLayout: (trial, layout: GPUBindGroupLayout) =>
    runKernel(trial, trial.device.createPipelineLayout({ bindGroupLayouts: [layout] })),
  createShaderModule: (trial) => runKernel(trial, 'auto', codeOf(trial.made)),
};

/** A probe takes a millisecond or two. Past its ration, a method's errors are left to the probe at submit. */
const rations = new Map<string, RateLimiter>();
const MADE_EACH_FRAME = ['createBindGroup', 'createView'];

function mayProbe(key: string): boolean {
  if (!rations.has(key)) rations.set(key, new RateLimiter(MADE_EACH_FRAME.includes(key) ? 250 : 2_000, 30, now));
  return rations.get(key)!.take();
}

/** Too little to run out of memory on. */
const SMALL_BYTES = 65_536;
const CONTROL_WIDTH = 4_096;

/**
 * A twin that runs out of memory is invalid too, and we cannot hear why in time. So a refusal counts only if resources
 * that are certainly valid, and as large as the twins, can be made in their place.
 */
function hadMemoryFor(trial: Trial, probe: Probe): boolean {
  const { Buffer: bufferBytes, Texture: textureBytes } = trial.twins.bytes;
  if (bufferBytes + textureBytes <= SMALL_BYTES) return true;
  trial.twins.destroy();
  const control = { ...trial, twins: new Twins(trial.state) };
  const layers = Math.ceil(textureBytes / (4 * CONTROL_WIDTH ** 2));
  const size = [CONTROL_WIDTH, Math.ceil(textureBytes / (4 * CONTROL_WIDTH * layers)), layers];
  try {
    const uses = [
      bufferBytes > 0 &&
        useBuffer(control, control.twins.create('Buffer', { size: bufferBytes, usage: BUFFER_USAGE.COPY_DST })),
      textureBytes > 0 &&
        useTexture(
          control,
          control.twins.create('Texture', { size, format: 'rgba8unorm', usage: TEXTURE_USAGE.TEXTURE_BINDING }),
        ),
    ];
    return uses.every((use) => use === false || (use !== undefined && probe.ask(use) === true));
  } finally {
    control.twins.destroy();
  }
}

/** Whether the object that `call` has just made is valid; undefined when that cannot be told now. */
export function probeObject(state: DeviceState, call: Call, object: unknown, insist: boolean): boolean | undefined {
  const { key } = call.method;
  const prepare = USES[key];
  const made = call.result;
  if (!prepare || !made) return undefined;
  // Pages make these every frame, and with no descriptor there is nothing to get wrong.
  if (key === 'createView' && Object.keys(made.descriptor()).every((member) => member === 'label')) return undefined;
  const probe = (insist || mayProbe(key)) && probeOf(state);
  if (!probe) return undefined;

  // At submit the browser also checks what state resources are in, which is no fault of this call's.
  const twins = new Twins(state, (resource) =>
    Boolean(resource.fromCanvas || resource.destroyed || resource.mappedAt(Infinity)),
  );
  let verdict: boolean | undefined;
  void state.privately(() => {
    const trial = { state, device: probe.device, twins, made };
    try {
      const use = prepare(trial, object as never);
      verdict = use && probe.ask(use);
      if (verdict === false && !hadMemoryFor(trial, probe)) verdict = undefined;
    } catch (error) {
      verdict = unlessCannotAsk(error);
    } finally {
      twins.destroy();
    }
  });
  return verdict;
}

import type { Call } from '../../model/call';
import type { TrackedDevice } from '../../model/device';
import { Twins } from '../twins';
import { resourcesBehind } from '../../model/resources';
import { withNativeMethods, unlessCannotAsk } from '../../platform/natives';
import type { Tracked } from '../../model/objects';
import { Boolean, Math, Object } from '../../platform/builtins';
import { BUFFER_USAGE, TEXTURE_USAGE } from '../../spec/flags';
import { shaderCodeOf } from '../../model/descriptors';
import type { Probe } from './probe';
import { attachments, useTexture, useView } from './texture-probes';
import { bindAlone, computePass, type ProbeContext, type Use } from './probe-context';

const ENTRY = 'webgpu_errors_probe';
const EMPTY_KERNEL = `\n@compute @workgroup_size(1) fn ${ENTRY}() {}\n`;

function runKernel({ device }: ProbeContext, layout: GPUPipelineLayout | 'auto', code = ''): Use {
  const module = device.createShaderModule({ code: code + EMPTY_KERNEL });
  const pipeline = device.createComputePipeline({ layout, compute: { module, entryPoint: ENTRY } });
  return computePass((pass) => pass.setPipeline(pipeline));
}

function useBuffer(context: ProbeContext, buffer: GPUBuffer): Use | undefined {
  const { COPY_SRC, COPY_DST, MAP_WRITE } = BUFFER_USAGE;
  const { size, usage } = buffer;
  let subject = buffer;
  // Adding a copy usage changes no verdict, except on a buffer that has no usage at all.
  if (usage !== 0 && (buffer.mapState !== 'unmapped' || !(usage & (COPY_SRC | COPY_DST)))) {
    subject = context.twins.create('Buffer', { size, usage: usage | (usage & MAP_WRITE ? COPY_SRC : COPY_DST) });
  }
  if (subject.usage & COPY_DST) return (encoder) => encoder.clearBuffer(subject, 0, 0);
  const sink = context.twins.create<GPUBuffer>('Buffer', { size: 4, usage: COPY_DST });
  return (encoder) => encoder.copyBufferToBuffer(subject, 0, sink, 0, 0);
}

function useBindGroup({ twins, made }: ProbeContext, group: GPUBindGroup): Use | undefined {
  const layout = made.descriptor<{ layout: Tracked }>().layout;
  // What is older than the recording may be mapped, and an external texture may have expired.
  const resources = resourcesBehind([made]);
  if (!layout?.created || resources.some(({ created, type }) => !created || type === 'GPUExternalTexture'))
    return undefined;
  const entries = layout.descriptor<GPUBindGroupLayoutDescriptor>().entries ?? [];
  const offsets = entries.filter((entry) => entry.buffer?.hasDynamicOffset).map(() => 0);
  const subject = twins.swap(group) as GPUBindGroup;
  return computePass((pass) => pass.setBindGroup(0, subject, offsets));
}

function useRenderPipeline(context: ProbeContext, pipeline: GPURenderPipeline): Use {
  const descriptor = attachments(context, context.made.descriptor());
  return (encoder) => {
    const pass = withNativeMethods('GPURenderPassEncoder', encoder.beginRenderPass(descriptor));
    pass.setPipeline(pipeline);
    pass.end();
  };
}

/** Resolving a query that was never written can hang a real GPU, and resolving none tells just as much. */
function useQuerySet({ twins }: ProbeContext, set: GPUQuerySet): Use | undefined {
  if (set.count === 0) return undefined;
  const sink = twins.create<GPUBuffer>('Buffer', { size: 8, usage: BUFFER_USAGE.QUERY_RESOLVE });
  return (encoder) => encoder.resolveQuerySet(set, 0, 0, sink, 0);
}

/**
 * For each creating method, a use of its result that has no effect; undefined where the use could fail for a valid one.
 */
const USES: Record<string, (context: ProbeContext, object: never) => Use | undefined> = {
  createBuffer: useBuffer,
  createTexture: useTexture,
  createView: useView,
  createQuerySet: useQuerySet,
  createBindGroup: useBindGroup,
  createRenderPipeline: useRenderPipeline,
  createComputePipeline: (_, pipeline: GPUComputePipeline) => computePass((pass) => pass.setPipeline(pipeline)),
  createSampler: (context, sampler: GPUSampler) =>
    bindAlone(
      context,
      { sampler: { type: context.made.descriptor<GPUSamplerDescriptor>().compare ? 'comparison' : 'filtering' } },
      sampler,
    ),
  createPipelineLayout: (context, layout: GPUPipelineLayout) => runKernel(context, layout),
  createBindGroupLayout: (context, layout: GPUBindGroupLayout) =>
    runKernel(context, context.device.createPipelineLayout({ bindGroupLayouts: [layout] })),
  createShaderModule: (context) => runKernel(context, 'auto', shaderCodeOf(context.made)),
};

/** Twins smaller than this are assumed not to have run out of memory. */
const SMALL_BYTES = 65_536;
const CONTROL_WIDTH = 4_096;

/**
 * A twin that runs out of memory is invalid too, and we cannot hear why in time. So a refusal counts only if resources
 * that are certainly valid, and as large as the twins, can be made in their place.
 */
function hadMemoryFor(context: ProbeContext, probe: Probe): boolean {
  const { Buffer: bufferBytes, Texture: textureBytes } = context.twins.bytes;
  if (bufferBytes + textureBytes <= SMALL_BYTES) return true;
  context.twins.destroy();
  const control = { ...context, twins: new Twins(context.origin) };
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

/** Whether `call` has made an object that can be probed, and that could be invalid. */
export function isWorthProbing({ method: { key }, result }: Call): boolean {
  if (!USES[key] || !result) return false;
  // Pages make views in every frame, and one without a descriptor has nothing to get wrong.
  return key !== 'createView' || Object.keys(result.descriptor()).some((member) => member !== 'label');
}

/** Whether the object that `call` has just made is valid; undefined when that cannot be told. */
export function probeObject(probe: Probe, origin: TrackedDevice, call: Call, object: unknown): boolean | undefined {
  // A submit also fails for a resource that is destroyed, mapped or expired. That is not this call's mistake, so those
  // get twins.
  const twins = new Twins(origin, (resource) =>
    Boolean(resource.fromCanvas || resource.destroyed || resource.mappedAt(Infinity)),
  );
  let verdict: boolean | undefined;
  void origin.inPrivateScopes(() => {
    const context = { origin, device: probe.device, twins, made: call.result! };
    try {
      const use = USES[call.method.key]!(context, object as never);
      verdict = use && probe.ask(use);
      if (verdict === false && !hadMemoryFor(context, probe)) verdict = undefined;
    } catch (error) {
      verdict = unlessCannotAsk(error);
    } finally {
      twins.destroy();
    }
  });
  return verdict;
}

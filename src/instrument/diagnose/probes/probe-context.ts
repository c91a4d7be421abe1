import type { TrackedDevice } from '../../model/device';
import type { Twins } from '../twins';
import { withNativeMethods } from '../../platform/natives';
import type { Tracked } from '../../model/objects';
import { SHADER_STAGE } from '../../spec/flags';

/** What the probe of one new object has to work with. */
export interface ProbeContext {
  origin: TrackedDevice;
  /** The same device, with methods that bypass every wrapper. */
  device: GPUDevice;
  twins: Twins;
  made: Tracked;
}

/** Commands that the browser accepts only if the object is valid. */
export type Use = (encoder: GPUCommandEncoder) => void;

export function computePass(use: (pass: GPUComputePassEncoder) => void): Use {
  return (encoder) => {
    const pass = withNativeMethods('GPUComputePassEncoder', encoder.beginComputePass());
    use(pass);
    pass.end();
  };
}

export function bindAlone(
  { device }: ProbeContext,
  type: Partial<GPUBindGroupLayoutEntry>,
  resource: GPUBindingResource,
): Use {
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: SHADER_STAGE.COMPUTE, ...type }],
  });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource }] });
  return computePass((pass) => pass.setBindGroup(0, group));
}

import type { DeviceState } from '../devices';
import type { Twins } from '../diagnose/twins';
import { raw } from '../platform/natives';
import type { Tracked } from '../objects';
import { SHADER_STAGE } from '../spec/flags';

/** What the probe of one new object has to work with. */
export interface Trial {
  state: DeviceState;
  /** The device's methods, past every wrapper. */
  device: GPUDevice;
  twins: Twins;
  made: Tracked;
}

/** Commands that the browser accepts only if the object is valid. */
export type Use = (encoder: GPUCommandEncoder) => void;

export function computePass(use: (pass: GPUComputePassEncoder) => void): Use {
  return (encoder) => {
    const pass = raw('GPUComputePassEncoder', encoder.beginComputePass());
    use(pass);
    pass.end();
  };
}

export function bindAlone(
  { device }: Trial,
  type: Partial<GPUBindGroupLayoutEntry>,
  resource: GPUBindingResource,
): Use {
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: SHADER_STAGE.COMPUTE, ...type }],
  });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource }] });
  return computePass((pass) => pass.setBindGroup(0, group));
}

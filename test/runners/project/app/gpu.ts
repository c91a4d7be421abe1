/** The types make each line of the served code differ from its line here. */
export interface Options {
  label: string;
  size?: number;
}

export async function getDevice(): Promise<GPUDevice> {
  const adapter = await navigator.gpu.requestAdapter();
  return adapter!.requestDevice();
}

export function badBuffer(device: GPUDevice, label: string): GPUBuffer {
  return device.createBuffer({ label, size: 4, usage: 0 });
}

export async function inScope(device: GPUDevice, filter: GPUErrorFilter, work: () => unknown): Promise<boolean> {
  device.pushErrorScope(filter);
  work();
  return (await device.popErrorScope()) !== null;
}

export function allocate(device: GPUDevice): Promise<boolean> {
  return inScope(device, 'out-of-memory', () => device.createBuffer({ size: 4096, usage: GPUBufferUsage.COPY_DST }));
}

/** For mistakes that would take the scene's device with them. */
async function spareDevice(label) {
  const adapter = await navigator.gpu.requestAdapter();
  return adapter.requestDevice({ label });
}

function exception({ device }) {
  const buffer = device.createBuffer({ label: 'particles', size: 256, usage: GPUBufferUsage.VERTEX });
  buffer.getMappedRange();
}

async function rejection({ device }) {
  const buffer = device.createBuffer({ label: 'picking result', size: 16, usage: GPUBufferUsage.MAP_READ });
  const mapping = buffer.mapAsync(GPUMapMode.READ);
  buffer.unmap();
  await mapping;
}

async function outOfMemory() {
  const device = await spareDevice('streaming');
  device.pushErrorScope('out-of-memory');
  const size = [8192, 8192, 256];
  device.createTexture({ label: 'world atlas', size, format: 'rgba32float', usage: GPUTextureUsage.COPY_DST });
  await device.popErrorScope();
}

async function deviceLoss() {
  const device = await spareDevice('thumbnails');
  device.destroy();
  await device.lost;
}

export const title = 'Other failures';
export const mistakes = [
  { id: 'exception', label: 'Exception', run: exception },
  { id: 'rejection', label: 'Rejected promise', run: rejection },
  { id: 'out-of-memory', label: 'Out of memory', run: outOfMemory },
  { id: 'device-loss', label: 'Device loss', run: deviceLoss },
];

/** Workloads that move data to and from the GPU. */
import { requestDevice } from './device.js';

const BYTES = 64;

/** 200 staging buffers, each created mapped, written, copied from and destroyed after the submit. */
export async function staging(scale) {
  const device = await requestDevice();
  const target = device.createBuffer({ size: 200 * BYTES, usage: GPUBufferUsage.COPY_DST });
  const data = new Float32Array(BYTES / 4);

  function frame() {
    const encoder = device.createCommandEncoder();
    const created = [];
    for (let i = 0; i < 200 * scale; i++) {
      const buffer = device.createBuffer({ size: BYTES, usage: GPUBufferUsage.COPY_SRC, mappedAtCreation: true });
      new Float32Array(buffer.getMappedRange()).set(data);
      buffer.unmap();
      encoder.copyBufferToBuffer(buffer, 0, target, (i % 200) * BYTES, BYTES);
      created.push(buffer);
    }
    device.queue.submit([encoder.finish()]);
    for (const buffer of created) buffer.destroy();
  }
  return { device, frame };
}

/** 100 reused readback buffers, each copied to, mapped, read and unmapped. */
export async function mapping(scale) {
  const device = await requestDevice();
  const source = device.createBuffer({ size: BYTES, usage: GPUBufferUsage.COPY_SRC });
  const readbacks = Array.from({ length: 100 * scale }, () =>
    device.createBuffer({ size: BYTES, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST }),
  );
  const data = new Float32Array(BYTES / 4);

  function frame() {
    const encoder = device.createCommandEncoder();
    for (const buffer of readbacks) encoder.copyBufferToBuffer(source, 0, buffer, 0, BYTES);
    device.queue.submit([encoder.finish()]);
    return Promise.all(readbacks.map((buffer) => buffer.mapAsync(GPUMapMode.READ)));
  }

  function afterWait() {
    for (const buffer of readbacks) {
      data.set(new Float32Array(buffer.getMappedRange()));
      buffer.unmap();
    }
  }
  return { device, frame, afterWait };
}

/** 300 writes to the tiles of an atlas. Each frame carries on from the tile at which the last one stopped. */
export async function textureWrites(scale) {
  const device = await requestDevice();
  const tileSize = 4;
  const tilesPerSide = 64;
  const texture = device.createTexture({
    size: [tileSize * tilesPerSide, tileSize * tilesPerSide],
    format: 'rgba8unorm',
    usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.TEXTURE_BINDING,
  });
  const data = new Uint8Array(tileSize * tileSize * 4);
  let tile = 0;

  function frame() {
    for (let i = 0; i < 300 * scale; i++) {
      tile = (tile + 1) % tilesPerSide ** 2;
      const origin = [(tile % tilesPerSide) * tileSize, Math.floor(tile / tilesPerSide) * tileSize];
      device.queue.writeTexture({ texture, origin }, data, { bytesPerRow: tileSize * 4 }, [tileSize, tileSize]);
    }
    // A browser may hold queued writes back until the next submit.
    device.queue.submit([]);
  }
  return { device, frame };
}

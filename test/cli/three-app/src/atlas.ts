import { DataTexture, type WebGPURenderer } from 'three/webgpu';

interface Size {
  width: number;
  height: number;
}

const SIZE: Size = { width: 4, height: 4 };

export function uploadAtlas(renderer: WebGPURenderer): DataTexture {
  // Three bytes a pixel, where the format has four.
  const pixels = new Uint8Array(SIZE.width * SIZE.height * 3);
  const atlas = new DataTexture(pixels, SIZE.width, SIZE.height);
  atlas.needsUpdate = true;
  renderer.initTexture(atlas); // <- fails
  return atlas;
}

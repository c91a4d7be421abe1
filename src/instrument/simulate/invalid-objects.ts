/**
 * Objects that the browser itself holds invalid, to give the page in place of valid ones. Each is made from a descriptor
 * that the browser must refuse, and shows the page the attributes of the object that it replaces.
 */
import type { TrackedDevice } from '../model/device';
import { Object } from '../platform/builtins';
import { callNative } from '../platform/natives';

function create(device: TrackedDevice, key: string, descriptor: object): object {
  let made!: object;
  void device.inPrivateScopes(() => (made = callNative('GPUDevice', key, device.native, [descriptor]) as object));
  return made;
}

/** No buffer or texture may have a usage of 0. The page must still read the usage that it asked for. */
function createWithoutUsage(device: TrackedDevice, key: string, descriptor: object, usage: number): object {
  const made = create(device, key, { ...descriptor, usage: 0 });
  return Object.defineProperty(made, 'usage', { value: usage, configurable: true });
}

export function invalidBuffer(device: TrackedDevice, like: GPUBuffer): object {
  const { label, size, usage, mapState } = like;
  callNative('GPUBuffer', 'destroy', like);
  return createWithoutUsage(device, 'createBuffer', { label, size, mappedAtCreation: mapState === 'mapped' }, usage);
}

/** The descriptor of a texture, with the values into which the browser has converted the page's. */
export function describeTexture(texture: GPUTexture): GPUTextureDescriptor {
  const { label, width, height, depthOrArrayLayers, mipLevelCount, sampleCount, dimension, format, usage } = texture;
  return { label, size: [width, height, depthOrArrayLayers], mipLevelCount, sampleCount, dimension, format, usage };
}

export function invalidTexture(device: TrackedDevice, like: GPUTexture): object {
  const descriptor = describeTexture(like);
  callNative('GPUTexture', 'destroy', like);
  return createWithoutUsage(device, 'createTexture', descriptor, descriptor.usage);
}

/** Its shader is empty, and so lacks the entry point. */
export function invalidPipeline(device: TrackedDevice, type: string, label: string): object {
  const stage = { module: create(device, 'createShaderModule', { code: '' }), entryPoint: 'main' };
  return type === 'GPUComputePipeline'
    ? create(device, 'createComputePipeline', { label, layout: 'auto', compute: stage })
    : create(device, 'createRenderPipeline', { label, layout: 'auto', vertex: stage });
}

/**
 * Within a call the browser's message is not known yet. So two refused calls from one line are taken for the same mistake
 * if they are of the same kind: alike in all but their labels and the numbers that do not change what is wrong.
 */
import type { Call } from '../model/call';
import { descriptorOf, shaderCodeOf } from '../model/descriptors';
import { Tracked } from '../model/objects';
import { resourcesBehind } from '../model/resources';
import { membersOf, Opaque } from '../model/snapshot';
import { Array, Math, Number, String } from '../platform/builtins';
import { hash } from '../platform/hash';
import { isObject } from '../platform/realm';
import { exceedsLimits, extentOf } from '../spec/sizes';

/** These numbers are choices, not amounts. */
const EXACT = /^(usage|visibility|mode|sampleCount|binding|shaderLocation|slot|index|multisample\.count)$/;
/** These must be multiples of 4 or of 256, and may be 0. */
const ALIGNED = /[oO]ffset|bytesPerRow|arrayStride/;
/** These must not be 0. */
const COUNTS = /^(count|mipLevelCount|arrayLayerCount|maxAnisotropy)$/;

const withoutDigits = (text: string): string => text.replace(/\d+/g, '0');

function kindOfNumber(value: number, name: string, parent: string): string {
  if (EXACT.test(name) || EXACT.test(`${parent}.${name}`)) return `${value}`;
  if (!Number.isFinite(value) || value < 0) return 'invalid';
  if (ALIGNED.test(name))
    return `${value % 4 === 0}${name === 'bytesPerRow' || parent === 'resource' ? value % 256 === 0 : ''}`;
  return COUNTS.test(name) && value === 0 ? '0' : 'n';
}

function kindOfValue(value: unknown, name: string, parent: string): string {
  if (value instanceof Tracked) return value.type;
  if (value instanceof Opaque) return withoutDigits(value.text);
  if (typeof value === 'number') return kindOfNumber(value, name, parent);
  if (!isObject(value)) return withoutDigits(String(value));
  if (Array.isArray(value)) return `[${value.map((item) => kindOfValue(item, name, parent)).join()}]`;
  return `{${membersOf(value)
    .map(([key, item]) => `${key}:${kindOfValue(item, key, name)}`)
    .join()}}`;
}

/** Which of the bounds on its amounts a call oversteps. */
function boundsOf({ result, method, args }: Call): unknown[] {
  const limits = result?.device?.granted.limits as unknown as GPUSupportedLimits | undefined;
  if (!limits) return method.parameters(args.length).map(({ name }, at) => name === 'size' && Number(args[at]) % 4 > 0);
  const buffer = descriptorOf(result, 'GPUBuffer');
  if (buffer) return [buffer.size > limits.maxBufferSize, buffer.mappedAtCreation && buffer.size % 4 > 0];
  const texture = descriptorOf(result, 'GPUTexture') as GPUTextureDescriptor | undefined;
  if (texture) {
    const extent = extentOf(texture.size);
    const longest = Math.max(...extent.slice(0, texture.dimension === '3d' ? 3 : 2));
    return [
      extent.includes(0),
      exceedsLimits(texture, limits),
      longest > 0 && 2 ** (texture.mipLevelCount! - 1) > longest,
    ];
  }
  const view = descriptorOf(result, 'GPUTextureView');
  const whole = view && descriptorOf(result!.created!.target, 'GPUTexture');
  if (view && whole) {
    return [
      view.baseMipLevel! + Math.max(1, view.mipLevelCount!) > whole.mipLevelCount!,
      view.baseArrayLayer! + Math.max(1, view.arrayLayerCount!) > whole.size.depthOrArrayLayers!,
    ];
  }
  return Array.from(descriptorOf(result, 'GPUBindGroup')?.entries ?? [], (entry) => {
    const {
      buffer,
      offset = 0,
      size,
    } = (entry?.resource ?? {}) as { buffer?: Tracked; offset?: number; size?: number };
    return buffer && [offset + (size ?? 1) > buffer.size, size === 0];
  });
}

/** By a call's own arguments. */
export function kindOfCall(call: Call): string {
  const { method, args } = call;
  const values = args.map((value, at) => kindOfValue(value, method.parameter(at, args.length).name, ''));
  return hash(`${method.name} ${values.join()} ${boundsOf(call).join()}`);
}

/** By how the objects that it uses were made. These differ more often without that being what is wrong. */
export function kindOfObjects(objects: Tracked[]): string {
  const kinds = [...objects, ...resourcesBehind(objects)].map((object) => {
    if (object.type === 'GPUShaderModule') return hash(withoutDigits(shaderCodeOf(object)));
    const { created } = object;
    const owner = created?.method.spec.role === 'get-layout' ? kindOfObjects([created.target!]) : '';
    const modules = object.type.endsWith('Pipeline') ? kindOfObjects(created?.operands ?? []) : '';
    return `${created && kindOfCall(created)}${owner}${modules}`;
  });
  return hash(kinds.join());
}

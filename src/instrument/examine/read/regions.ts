/** The parts of buffers and textures that commands read and write. */
import { descriptorOf } from '../../model/descriptors';
import { identify, Tracked } from '../../model/objects';
import { Math, Number } from '../../platform/builtins';
import { memoize } from '../../platform/per-object';
import { isObject } from '../../platform/realm';

/** From the first up to, but without, the second. */
type Range = readonly [number, number];

export interface Region {
  resource: Tracked;
  /** A buffer's bytes, or a texture's mip levels. */
  range: Range;
  layers: Range;
}

/** One subresource that a pass draws to. */
export interface Attachment extends Region {
  format: GPUTextureFormat;
  width: number;
  height: number;
  samples: number;
}

const ALL: Range = [0, Infinity];

/** A logged argument as a number. An object is not converted, since that would run the page's code. */
export function numberOf(value: unknown, fallback = 0): number {
  return value === undefined ? fallback : isObject(value) ? NaN : Number(value);
}

export const trackedOf = (value: unknown): Tracked | undefined => (value instanceof Tracked ? value : identify(value));

export const whole = (resource: Tracked): Region => ({ resource, range: ALL, layers: ALL });

export function bytesOf(buffer: Tracked, offset: unknown, size: unknown): Region {
  const start = numberOf(offset);
  const end = start + numberOf(size, Infinity);
  return Number.isNaN(end) ? whole(buffer) : { resource: buffer, range: [start, end], layers: ALL };
}

/** What a view, or a resource that is used without one, gives access to. Null for a view older than the recording. */
export const regionOf = memoize((object: Tracked): Region | null => {
  if (object.type !== 'GPUTextureView') return whole(object);
  const view = descriptorOf(object, 'GPUTextureView');
  const resource = object.created?.target;
  if (!view || !resource) return null;
  const span = (first: number | undefined, count: number | undefined): Range => [
    numberOf(first),
    numberOf(first) + numberOf(count, Infinity),
  ];
  return {
    resource,
    range: span(view.baseMipLevel, view.mipLevelCount),
    layers: span(view.baseArrayLayer, view.arrayLayerCount),
  };
});

/** Null if the view or its texture is older than the recording. */
export function attachmentOf(view: unknown): Attachment | null {
  const tracked = trackedOf(view);
  const region = tracked && regionOf(tracked);
  const texture = descriptorOf(region?.resource, 'GPUTexture');
  if (!region || !texture) return null;
  const [level] = region.range;
  const [layer] = region.layers;
  return {
    resource: region.resource,
    range: [level, level + 1],
    layers: [layer, layer + 1],
    format: descriptorOf(tracked, 'GPUTextureView')?.format ?? texture.format,
    width: Math.max(1, texture.size.width >>> level),
    height: Math.max(1, texture.size.height! >>> level),
    samples: numberOf(texture.sampleCount, 1),
  };
}

const meet = (a: Range, b: Range): boolean => !(a[1] <= b[0] || b[1] <= a[0]);

export const overlap = (a: Region, b: Region): boolean =>
  a.resource === b.resource && meet(a.range, b.range) && meet(a.layers, b.layers);

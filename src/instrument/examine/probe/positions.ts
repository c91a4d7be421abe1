/** The targets in which `position-shaders.ts` sums up the vertices of each draw, and how to read them. */
import { Math } from '../../platform/builtins';
import { destroy, TEXTURE, viewOf, type Encoder, type Gpu } from './gpu';

export type Range = [least: number, most: number];
export type Plane = 'left' | 'right' | 'bottom' | 'top' | 'near' | 'far';

/** The values have about three digits. */
export interface Positions {
  /** Over the vertices whose position is finite. Null if there is none. */
  w: Range | null;
  /** After the division by w, over the vertices with a w above 0. Null if there is none. */
  divided: Record<'x' | 'y' | 'z', Range> | null;
  /** The planes that have every finite vertex outside them. */
  outside: Plane[];
  anyInView: boolean;
  anyNotFinite: boolean;
}

export const POSITION_FORMAT = 'rgba16float';
const TARGETS = 4;
const TEXEL_BYTES = 8;
/** What one draw takes of a readback. */
export const POSITION_BYTES = TARGETS * TEXEL_BYTES;
/** Values are cut off here, so that they fit the format. */
export const LARGEST = 60_000;
/** What the targets are cleared to. It is below any value that a vertex gives. */
export const NO_VALUE = -65_504;

const PLANES: Plane[] = ['left', 'right', 'bottom', 'top', 'near', 'far'];

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 0x400;
  return (bits & 0x8000 ? -1 : 1) * (exponent === 0 ? fraction : 1 + fraction) * 2 ** (Math.max(exponent, 1) - 15);
}

/** Each is one row, with a texel for each draw. */
export class PositionTargets {
  private readonly textures: GPUTexture[] = [];

  constructor(
    gpu: Gpu,
    private readonly width: number,
  ) {
    const usage = TEXTURE.RENDER_ATTACHMENT | TEXTURE.COPY_SRC;
    while (this.textures.length < TARGETS)
      this.textures.push(gpu.device.createTexture({ size: [width, 1], format: POSITION_FORMAT, usage }));
  }

  /** From a buffer that `copyTo` has filled. */
  static read(rows: DataView, width: number, texel: number): Positions {
    const value = (target: number, channel: number): number =>
      fromHalf(rows.getUint16((target * width + texel) * TEXEL_BYTES + 2 * channel, true));
    const range = (channel: number): Range => [-value(1, channel), value(0, channel)];
    const has = (channel: number): boolean => value(0, channel) > NO_VALUE;
    return {
      w: has(3) ? range(3) : null,
      divided: has(0) ? { x: range(0), y: range(1), z: range(2) } : null,
      outside: PLANES.filter((_, at) => value(2 + (at >> 2), at & 3) <= 0),
      anyInView: value(3, 2) > 0,
      anyNotFinite: value(3, 3) > 0,
    };
  }

  attachments(isFirstPass: boolean): GPURenderPassColorAttachment[] {
    const clearValue = [NO_VALUE, NO_VALUE, NO_VALUE, NO_VALUE];
    const loadOp = isFirstPass ? 'clear' : 'load';
    return this.textures.map((texture) => ({ view: viewOf(texture), clearValue, loadOp, storeOp: 'store' }));
  }

  copyTo(encoder: Encoder, buffer: GPUBuffer): void {
    const { textures, width } = this;
    for (const [target, texture] of textures.entries())
      encoder.copyTextureToBuffer({ texture }, { buffer, offset: target * width * TEXEL_BYTES }, [width, 1]);
  }

  destroy(): void {
    for (const texture of this.textures) destroy('GPUTexture', texture);
  }
}

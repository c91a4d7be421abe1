/**
 * Copies the depth or the stencil of the page's attachment into one of ours. Most such textures can be neither copied nor
 * sampled, but every one can be a read-only attachment. So its values are found a bit at a time, by the tests themselves.
 */
import { ASPECTS, hasAspect, type Aspect } from '../read/pipeline-facts';
import type { Attachment } from '../read/regions';
import { beginPass, layoutOf, type Encoder, type Gpu, type PassEncoder } from './gpu';

/** Holds the 32 bits of each sample that have been found so far. */
export const BITS_FORMAT = 'rgba8unorm';
/** The floats from 0 to 1 are in the order of their bits, and have none above these. */
const DEPTH_BITS = 30;
const STENCIL_BITS = 8;

const shaderFor = (isMultisampled: boolean): string => `
  @group(0) @binding(0) var found: ${isMultisampled ? 'texture_multisampled_2d' : 'texture_2d'}<f32>;
  struct Corner { @builtin(position) position: vec4f, @location(0) @interpolate(flat, either) bit: u32 }
  struct Sample {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) bit: u32,
    ${isMultisampled ? '@builtin(sample_index) index: u32,' : ''}
  }
  struct Guess { @location(0) bits: vec4f, @builtin(frag_depth) depth: f32 }
  @vertex fn cover(@builtin(vertex_index) corner: u32, @builtin(instance_index) bit: u32) -> Corner {
    return Corner(vec4f(f32(corner & 1) * 4 - 1, f32(corner >> 1) * 4 - 1, 0, 1), 1u << bit);
  }
  fn bitsAt(at: Sample) -> u32 {
    return pack4x8unorm(textureLoad(found, vec2u(at.position.xy), ${isMultisampled ? 'at.index' : '0'}));
  }
  // A GPU may flush the smallest floats to 0, so they all count as 0.
  fn depthOf(bits: u32) -> f32 { return select(min(bitcast<f32>(bits), 1), 0, bits < 0x00800000); }
  @fragment fn keep(at: Sample) -> @location(0) vec4f { return unpack4x8unorm(bitsAt(at)); }
  @fragment fn guessDepth(at: Sample) -> Guess {
    let bits = bitsAt(at) | at.bit;
    return Guess(unpack4x8unorm(bits), depthOf(bits));
  }
  @fragment fn addBit(at: Corner) -> @location(0) vec4f { return unpack4x8unorm(at.bit); }
  @fragment fn writeDepth(at: Sample) -> @builtin(frag_depth) f32 { return depthOf(bitsAt(at)); }
  @fragment fn writeBit(at: Sample) { if (bitsAt(at) & at.bit) == 0 { discard; } }`;

type Tests = Omit<GPUDepthStencilState, 'format'>;

/** An attachment of ours that keeps what it has, except in the aspects for which `clear` has a value. */
export function scratchAttachment(
  view: GPUTextureView,
  format: GPUTextureFormat,
  clear: Partial<Record<Aspect, number>>,
): GPURenderPassDepthStencilAttachment {
  const attachment: GPURenderPassDepthStencilAttachment = { view };
  for (const aspect of ASPECTS.filter((each) => hasAspect(format, each))) {
    attachment[`${aspect}LoadOp`] = clear[aspect] === undefined ? 'load' : 'clear';
    attachment[`${aspect}ClearValue`] = clear[aspect];
    attachment[`${aspect}StoreOp`] = 'store';
  }
  return attachment;
}

export class DepthReader {
  constructor(
    private readonly gpu: Gpu,
    private readonly encoder: Encoder,
    private readonly target: Attachment,
    /** The page's view, and ours. */
    private readonly from: GPURenderPassDepthStencilAttachment['view'],
    private readonly to: GPUTextureView,
    /** Two textures of `BITS_FORMAT`, as large as the target. */
    private readonly bits: [GPUTextureView, GPUTextureView],
  ) {}

  copy(aspect: Aspect): void {
    if (aspect === 'depth') this.copyDepth();
    else this.copyStencil();
  }

  /** Each round tries one more bit, and the depth test keeps the guess where it is not above the page's value. */
  private copyDepth(): void {
    let [found, next] = this.bits;
    this.beginReading(found).end();
    for (let bit = DEPTH_BITS - 1; bit >= 0; bit--) {
      const pass = this.beginReading(next);
      this.cover(pass, 'keep', {}, found, bit);
      this.cover(pass, 'guessDepth', { depthCompare: 'less-equal' }, found, bit);
      pass.end();
      [found, next] = [next, found];
    }
    const pass = this.beginWriting('depth');
    this.cover(pass, 'writeDepth', { depthWriteEnabled: true }, found, 0);
    pass.end();
  }

  private copyStencil(): void {
    const [found] = this.bits;
    const eachBit = (pass: PassEncoder, draw: (bit: number) => void): void => {
      pass.setStencilReference(0xff);
      for (let bit = 0; bit < STENCIL_BITS; bit++) draw(bit);
      pass.end();
    };
    const both = (face: GPUStencilFaceState): Tests => ({ stencilFront: face, stencilBack: face });
    const reading = this.beginReading(found);
    eachBit(reading, (bit) =>
      this.cover(reading, 'addBit', { ...both({ compare: 'equal' }), stencilReadMask: 1 << bit }, null, bit),
    );
    const writing = this.beginWriting('stencil');
    eachBit(writing, (bit) =>
      this.cover(writing, 'writeBit', { ...both({ passOp: 'replace' }), stencilWriteMask: 1 << bit }, found, bit),
    );
  }

  private beginReading(view: GPUTextureView): PassEncoder {
    const { format } = this.target;
    return beginPass(this.encoder, {
      colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: {
        view: this.from,
        depthReadOnly: hasAspect(format, 'depth'),
        stencilReadOnly: hasAspect(format, 'stencil'),
      },
    });
  }

  private beginWriting(aspect: Aspect): PassEncoder {
    const depthStencilAttachment = scratchAttachment(this.to, this.target.format, { [aspect]: 0 });
    return beginPass(this.encoder, { colorAttachments: [], depthStencilAttachment });
  }

  /** Draws over the whole target. `found` is what the entry point reads. */
  private cover(pass: PassEncoder, entryPoint: string, tests: Tests, found: GPUTextureView | null, bit: number): void {
    const { gpu } = this;
    const { format, samples } = this.target;
    const pipeline = gpu.cached(
      `${entryPoint} ${format} ${samples} ${tests.stencilReadMask ?? tests.stencilWriteMask}`,
      () => {
        const module = gpu.module(shaderFor(samples > 1));
        const add = { srcFactor: 'one', dstFactor: 'one' } as const;
        const blend = entryPoint === 'addBit' ? { color: add, alpha: add } : undefined;
        const untested: Tests = hasAspect(format, 'depth') ? { depthCompare: 'always', depthWriteEnabled: false } : {};
        return gpu.device.createRenderPipeline({
          layout: 'auto',
          vertex: { module },
          fragment: {
            module,
            entryPoint,
            targets: entryPoint.startsWith('write') ? [] : [{ format: BITS_FORMAT, blend }],
          },
          depthStencil: { format, ...untested, ...tests },
          multisample: { count: samples },
        });
      },
    );
    pass.setPipeline(pipeline);
    if (found) {
      const entries = [{ binding: 0, resource: found }];
      pass.setBindGroup(0, gpu.device.createBindGroup({ layout: layoutOf(pipeline, 0), entries }));
    }
    pass.draw(3, 1, 0, bit);
  }
}

/** Makes the calls of a recipe on this worker's own WebGPU. */
import { exceedsLimits, textureBytes } from '../instrument/spec/sizes';
import type { OwnStep, Recipe, RecipeData, RecipeValue, Step } from '../protocol/recipe';
import { withNeededSteps } from '../protocol/recipe-steps';
import { CannotRebuild, DATA_TYPES } from './read-recipe';

/** All that one recipe allocates. It is freed as soon as the browser has answered. */
const MOST_BYTES = 2 ** 30;

/** Thrown where the recipe could not be tried, which says nothing about whether it raises its error. */
export class NotTried extends CannotRebuild {
  /** Set by the player: what it was playing. */
  recipe?: Recipe;
}

/** The recipe as it is, and then with each guess at what has expired. */
export function variantsOf(recipe: Recipe): Recipe[] {
  const last = recipe.steps.reduce((most, { variant = 0 }) => Math.max(most, variant), 0);
  return Array.from({ length: last + 1 }, (_, wanted) =>
    withNeededSteps(recipe, ({ variant = wanted }) => variant !== wanted),
  );
}

/** A mapAsync is awaited by a step of its own, since the page may have gone on meanwhile. */
export const isAwaitedAtOnce = ({ call }: Step): boolean => /\.(request\w+|create\w+Async)$/.test(call);

const LITERAL_VALUES = { undefined, NaN, Infinity, '-Infinity': -Infinity, '0n': 0n };

type Receiver = Record<string, (...args: unknown[]) => unknown>;

export class Player {
  /** By the id of the step that made it. */
  readonly results = new Map<number, unknown>();
  readonly devices: GPUDevice[] = [];
  /** What the calls threw, or were rejected with. */
  readonly thrown: string[] = [];
  private bytes = 0;

  constructor(private readonly listener: { beforeStep?(step: Step): void; onDevice?(device: GPUDevice): void } = {}) {}

  /** Stops at an exception, as the page's code would. */
  async play(recipe: Recipe): Promise<void> {
    try {
      await this.playSteps(recipe.steps);
    } catch (error) {
      if (error instanceof NotTried) error.recipe = recipe;
      throw error;
    }
  }

  close(): void {
    for (const result of this.results.values()) if (result instanceof VideoFrame) result.close();
    for (const device of this.devices) device.destroy();
  }

  private async playSteps(steps: Step[]): Promise<void> {
    if (!navigator.gpu) throw new NotTried('the browser gives devtools no WebGPU');
    for (const step of steps) {
      let result: unknown;
      try {
        result = this.run(step);
        if (isAwaitedAtOnce(step) || step.call === 'await' || step.call === 'next-frame') result = await result;
        else if (result instanceof Promise) result.catch(() => undefined);
      } catch (error) {
        if (error instanceof CannotRebuild) throw error;
        return void this.thrown.push((error as Error).message);
      }
      if (result === null && step.call === 'GPU.requestAdapter')
        throw new NotTried('the browser gives devtools no adapter');
      if (result instanceof GPUDevice) {
        this.devices.push(result);
        this.listener.onDevice?.(result);
      }
      this.results.set(step.id, result);
    }
  }

  private run(step: Step): unknown {
    const [owner, key] = step.call.split('.') as [string, string?];
    const on = step.on === undefined ? navigator.gpu : this.results.get(step.on);
    const args = step.args.map((value) => this.valueOf(value));
    if (!key) return this.ownSteps[owner as OwnStep](on as never, ...(args as [never, never]));
    const receiver = owner === 'GPUQueue' ? (on as GPUDevice).queue : on;
    if (Object.prototype.toString.call(receiver) !== `[object ${owner}]`)
      throw new CannotRebuild(`a ${owner} is missing`);
    if (key === 'createBuffer' || key === 'createTexture') this.count(bytesOf(args[0] ?? {}, (on as GPUDevice).limits));
    this.listener.beforeStep?.(step);
    return (receiver as Receiver)[key]!(...args);
  }

  private readonly ownSteps: Record<OwnStep, (on: never, ...args: [never, never]) => unknown> = {
    canvas: (_, width: number, height: number) => this.canvas(width, height).getContext('webgpu'),
    bitmap: (_, width: number, height: number) => this.picture(width, height).transferToImageBitmap(),
    'video-frame': (_, width: number, height: number) => new VideoFrame(this.picture(width, height), { timestamp: 0 }),
    // A worker has no video element. A frame of one does as well, until it is to expire.
    video: (...args) => this.ownSteps['video-frame'](...args),
    'next-video-frame': () => {
      throw new NotTried('it may need a playing video');
    },
    resize: ({ canvas }: GPUCanvasContext, width: number, height: number) =>
      Object.assign(canvas, { width: this.canvas(width, height).width, height }),
    close: (picture: ImageBitmap | VideoFrame) => picture.close(),
    label: (object: GPUObjectBase, label: string) => (object.label = label),
    await: (promise: Promise<unknown>) => promise,
    'next-frame': ({ canvas }: GPUCanvasContext) => {
      (canvas as OffscreenCanvas).transferToImageBitmap().close();
      return new Promise((resolve) => setTimeout(resolve));
    },
  };

  private canvas(width: number, height: number): OffscreenCanvas {
    // No browser allocates a canvas with a longer side.
    if (Math.max(width, height) <= 2 ** 14) this.count(4 * width * height);
    return new OffscreenCanvas(width, height);
  }

  private picture(width: number, height: number): OffscreenCanvas {
    const canvas = this.canvas(width, height);
    canvas.getContext('2d')!.fillRect(0, 0, 1, 1);
    return canvas;
  }

  private valueOf(value: RecipeValue): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => this.valueOf(item));
    if (value.type === 'literal') return LITERAL_VALUES[value.text];
    if (value.type === 'result') return this.results.get(value.step);
    if (value.type === 'data') return this.dataOf(value);
    return Object.fromEntries(value.members.map(([key, item]) => [key, this.valueOf(item)]));
  }

  private dataOf({ name, length, values }: RecipeData): unknown {
    if (values) return Uint32Array.from(values);
    this.count(length * DATA_TYPES[name]!);
    if (name === 'DataView') return new DataView(new ArrayBuffer(length));
    return new (globalThis as unknown as Record<string, Uint8ArrayConstructor>)[name]!(length);
  }

  private count(bytes: number): void {
    this.bytes += Math.max(0, bytes || 0);
    if (this.bytes > MOST_BYTES) throw new NotTried('its resources would take more than 1 GiB');
  }
}

/** The browser allocates nothing for what is over its limits. */
function bytesOf(descriptor: Partial<GPUBufferDescriptor & GPUTextureDescriptor>, limits: GPUSupportedLimits): number {
  if ('format' in descriptor) return exceedsLimits(descriptor, limits) ? 0 : textureBytes(descriptor);
  const size = Number(descriptor.size);
  return size > limits.maxBufferSize && !descriptor.mappedAtCreation ? 0 : size;
}

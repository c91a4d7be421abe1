import type { DeviceState } from '../devices';
import { raw, unlessCannotAsk } from '../platform/natives';
import { Math, OffscreenCanvas, RegExp, WeakMap } from '../platform/builtins';
import { webgpuGlobal } from '../platform/realm';

/** Names the probe's command buffer, so that it can be taken out of a message again. */
const LABEL = 'webgpu-errors probe';
const MENTION = new RegExp(`(, )?\\[[^[\\]]*"${LABEL}"[^[\\]]*\\]`, 'g');

/** A command buffer to go with the page's own. */
export interface Rider {
  commands: GPUCommandBuffer;
  /** Whether the submit ran; undefined when that cannot be told. */
  verdict(): boolean | undefined;
  clean(error: GPUError): GPUError;
}

function withoutMention(error: GPUError): GPUError {
  const message = error.message.replace(MENTION, '');
  return message === error.message
    ? error
    : new (webgpuGlobal<typeof GPUValidationError>('GPUValidationError')!)(message);
}

/**
 * A verdict within the call. Error scopes answer too late for that, but a submit is all or nothing, and a canvas can be
 * read back synchronously: if the pixel has not changed, the browser refused the work that went with the clear.
 */
export class Probe {
  /** The device's methods, past every wrapper. */
  readonly device: GPUDevice;
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly context = raw('GPUCanvasContext', this.canvas.getContext('webgpu')!);
  private readonly reader = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true })!;
  private readonly queue: GPUQueue;
  /** Red, green and blue take turns, so that the pixel of an earlier probe is never taken for this one. */
  private shown = 0;

  constructor(private readonly state: DeviceState) {
    this.device = raw('GPUDevice', state.device);
    this.queue = raw('GPUQueue', state.device.queue);
    void state.privately(() => this.context.configure({ device: state.device, format: 'rgba8unorm' }));
  }

  /** Whether the browser accepts the commands that `use` encodes, which must have no effect of their own. */
  ask(use: (encoder: GPUCommandEncoder) => void): boolean | undefined {
    return this.submit(use) || this.confirmRefusal();
  }

  rider(): Rider {
    let commands!: GPUCommandBuffer;
    void this.state.privately(() => (commands = this.encode(() => {})));
    return { commands, verdict: () => this.ran() || this.confirmRefusal(), clean: withoutMention };
  }

  works(): boolean {
    return this.submit(() => {});
  }

  /** A false pause is worse than a late one. On a lost device, for one, every probe fails. */
  private confirmRefusal(): false | undefined {
    return this.works() ? false : undefined;
  }

  private submit(use: (encoder: GPUCommandEncoder) => void): boolean {
    void this.state.privately(() => this.queue.submit([this.encode(use)]));
    return this.ran();
  }

  private get next(): [number, number, number] {
    return [this.shown === 0 ? 1 : 0, this.shown === 1 ? 1 : 0, this.shown === 2 ? 1 : 0];
  }

  private encode(use: (encoder: GPUCommandEncoder) => void): GPUCommandBuffer {
    const encoder = raw('GPUCommandEncoder', this.device.createCommandEncoder());
    use(encoder);
    const view = raw('GPUTexture', this.context.getCurrentTexture()).createView();
    const clear: GPURenderPassColorAttachment = {
      view,
      clearValue: [...this.next, 1],
      loadOp: 'clear',
      storeOp: 'store',
    };
    raw('GPURenderPassEncoder', encoder.beginRenderPass({ colorAttachments: [clear] })).end();
    return encoder.finish({ label: LABEL });
  }

  private ran(): boolean {
    void this.state.privately(() => {
      this.reader.clearRect(0, 0, 1, 1);
      this.reader.drawImage(this.canvas, 0, 0);
    });
    const pixel = this.reader.getImageData(0, 0, 1, 1).data;
    const ran = this.next.every((channel, index) => Math.abs(channel * 255 - pixel[index]!) < 32);
    if (ran) this.shown = (this.shown + 1) % 3;
    return ran;
  }
}

const probes = new WeakMap<DeviceState, Probe | null>();

function tryProbe(state: DeviceState): Probe | null {
  if (!OffscreenCanvas) return null;
  try {
    const probe = new Probe(state);
    // Twice, since a browser that resists fingerprinting gives a made-up pixel.
    return probe.works() && probe.works() ? probe : null;
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  }
}

/** Null where probing does not work; pauses then come after the call. */
export function probeOf(state: DeviceState): Probe | null {
  if (state.gone) return null;
  if (!probes.has(state)) probes.set(state, tryProbe(state));
  return probes.get(state)!;
}

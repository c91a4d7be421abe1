import type { TrackedDevice } from '../../model/device';
import { withNativeMethods } from '../../platform/natives';
import { Math, OffscreenCanvas, RegExp } from '../../platform/builtins';
import { webgpuGlobal } from '../../platform/realm';

/** Names the probe's command buffer, so that it can be taken out of a message again. */
const LABEL = 'webgpu-errors probe';
const MENTION = new RegExp(`(, )?\\[[^[\\]]*"${LABEL}"[^[\\]]*\\]`, 'g');

/** A command buffer of ours to add to the page's submit, which the browser runs whole or not at all. */
export interface SubmitProbe {
  commands: GPUCommandBuffer;
  /** Whether the submit ran; undefined when that cannot be told. */
  verdict(): boolean | undefined;
  /** The browser's error for the submit, without its mention of our command buffer. */
  withoutMention(error: GPUError): GPUError;
}

function withoutMention(error: GPUError): GPUError {
  const message = error.message.replace(MENTION, '');
  return message === error.message
    ? error
    : new (webgpuGlobal<typeof GPUValidationError>('GPUValidationError')!)(message);
}

/**
 * A probe tells within a call whether the browser accepts it. Error scopes answer too late for that, but a submit is
 * all or nothing, and a canvas can be read back synchronously: if the pixel has not changed, the browser refused the
 * work that went with the clear.
 */
export class Probe {
  /** The device, with methods that bypass every wrapper. */
  readonly device: GPUDevice;
  private readonly canvas = new OffscreenCanvas(1, 1);
  private readonly context = withNativeMethods('GPUCanvasContext', this.canvas.getContext('webgpu')!);
  private readonly reader = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true })!;
  private readonly queue: GPUQueue;
  /** Red, green and blue take turns, so that the pixel of an earlier probe is never taken for this one. */
  private shown = 0;

  constructor(private readonly scopes: TrackedDevice) {
    this.device = withNativeMethods('GPUDevice', scopes.native);
    this.queue = withNativeMethods('GPUQueue', scopes.native.queue);
    void scopes.inPrivateScopes(() => this.context.configure({ device: scopes.native, format: 'rgba8unorm' }));
  }

  /** Whether the browser accepts the commands that `use` encodes, which must have no effect of their own. */
  ask(use: (encoder: GPUCommandEncoder) => void): boolean | undefined {
    return this.submit(use) || this.confirmRefusal();
  }

  forSubmit(): SubmitProbe {
    let commands!: GPUCommandBuffer;
    void this.scopes.inPrivateScopes(() => (commands = this.encode(() => {})));
    return { commands, verdict: () => this.ran() || this.confirmRefusal(), withoutMention };
  }

  works(): boolean {
    return this.submit(() => {});
  }

  /**
   * Every probe fails on a lost device, and a false pause is worse than a late one. So a refusal counts only if an
   * empty probe works.
   */
  private confirmRefusal(): false | undefined {
    return this.works() ? false : undefined;
  }

  private submit(use: (encoder: GPUCommandEncoder) => void): boolean {
    void this.scopes.inPrivateScopes(() => this.queue.submit([this.encode(use)]));
    return this.ran();
  }

  private get next(): [number, number, number] {
    return [this.shown === 0 ? 1 : 0, this.shown === 1 ? 1 : 0, this.shown === 2 ? 1 : 0];
  }

  private encode(use: (encoder: GPUCommandEncoder) => void): GPUCommandBuffer {
    const encoder = withNativeMethods('GPUCommandEncoder', this.device.createCommandEncoder());
    use(encoder);
    const view = withNativeMethods('GPUTexture', this.context.getCurrentTexture()).createView();
    const clear: GPURenderPassColorAttachment = {
      view,
      clearValue: [...this.next, 1],
      loadOp: 'clear',
      storeOp: 'store',
    };
    withNativeMethods('GPURenderPassEncoder', encoder.beginRenderPass({ colorAttachments: [clear] })).end();
    return encoder.finish({ label: LABEL });
  }

  private ran(): boolean {
    void this.scopes.inPrivateScopes(() => {
      this.reader.clearRect(0, 0, 1, 1);
      this.reader.drawImage(this.canvas, 0, 0);
    });
    const pixel = this.reader.getImageData(0, 0, 1, 1).data;
    const ran = this.next.every((channel, index) => Math.abs(channel * 255 - pixel[index]!) < 32);
    if (ran) this.shown = (this.shown + 1) % 3;
    return ran;
  }
}

import type { Behaviour } from './guard';

/** Ties a canvas texture to the configure() behind it, and records what a twin of it needs. */
export const currentTexture: Behaviour = {
  after({ call }, value) {
    const configured = call.target?.latest(call.time, 'configure');
    call.after = configured ?? null;
    if (!call.result) return;
    const { width, height, format, usage } = value as GPUTexture;
    const viewFormats = (configured?.args[0] as Partial<GPUCanvasConfiguration> | undefined)?.viewFormats;
    call.result.canvasDescriptor = { size: [width, height], format, usage, viewFormats };
  },
};

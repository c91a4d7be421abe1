// A frame is drawn after the teardown has unconfigured the canvas.
export const expected = { surface: 'exception', call: 'GPUCanvasContext.getCurrentTexture' };
export default async function run({ adapter, device, canvas }) {
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });
  context.unconfigure(); // <- because
  try {
    context.getCurrentTexture(); // <- fails
  } catch {
    // Expected: InvalidStateError.
  }
}

export const report = ['exception getCurrentTexture:8'];

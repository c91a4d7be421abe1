// A configured canvas is given no width.
export const expected = { surface: 'uncaptured', call: 'GPUCanvasContext.getCurrentTexture' };
export default async function run({ device, canvas }) {
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() }); // <- because
  canvas.width = 0;
  context.getCurrentTexture().createView(); // <- fails
}

export const report = ['validation getCurrentTexture:7', 'validation createView:7 ← getCurrentTexture:7'];

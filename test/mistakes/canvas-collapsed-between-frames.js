// A layout gives the canvas no height between two frames, and the loop draws on.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCanvasContext.getCurrentTexture' };
export default async function run({ adapter, device, canvas }) {
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() }); // <- because
  for (let frame = 0; frame < 4; frame++) {
    context.getCurrentTexture().createView(); // <- fails
    if (frame === 0) canvas.height = 0;
    await kit.nextFrame();
    await kit.nextFrame();
  }
}

export const report = ['validation getCurrentTexture:8 ×3', 'validation createView:8 ×3 ← getCurrentTexture:8'];
export const firefoxReport = ['validation getCurrentTexture:8', 'validation createView:8 ×3 ← getCurrentTexture:8'];

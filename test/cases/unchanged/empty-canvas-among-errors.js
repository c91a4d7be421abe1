// An empty canvas raises its errors past the recorder's scopes. They must keep their place among the others.
export const expected = { surface: 'uncaptured', call: 'GPUCanvasContext.getCurrentTexture' };
export default async function run({ device, canvas }) {
  const events = [];
  const ended = new Promise((resolve) => {
    device.addEventListener('uncapturederror', ({ error }) => (error.message.includes('123456789') ? resolve() : events.push(error.message)));
  });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  for (const height of [10, 20, 30]) {
    Object.assign(canvas, { width: 0, height });
    device.createBuffer({ label: `before ${height}`, size: 4, usage: 0 });
    context.getCurrentTexture(); // <- fails
    context.getCurrentTexture().createView();
  }
  device.createQuerySet({ type: 'occlusion', count: 123456789 });
  await Promise.all([ended, device.queue.onSubmittedWorkDone()]);
  return events;
}

export interface Workload {
  /** What `--workloads` calls it. */
  id: string;
  title: string;
  /** What pages/workloads.js calls it. */
  name: string;
  scale: number;
  framesPerRound: number;
}

function workload(name: string, title: string, rest: Partial<Workload> = {}): Workload {
  return { id: name, title, name, scale: 1, framesPerRound: 20, ...rest };
}

export const WORKLOADS = [
  workload('draws', '(a) 2,000 draws', { id: 'a' }),
  workload('kernels', '(b) 300 kernels', { id: 'b' }),
  workload('three', '(c) three.js, 2,000 meshes', { id: 'c', framesPerRound: 4 }),
  workload('playcanvas', 'PlayCanvas, 1,000 boxes', { framesPerRound: 4 }),
  workload('tfjs', 'TensorFlow.js, 240 kernels'),
  workload('offsets', '2,000 draws with offsets and debug groups'),
  workload('typedOffsets', '2,000 draws with typed offsets and debug groups'),
  workload('newBuffers', '300 kernels with new buffers'),
  workload('failing', '2,000 draws, of which one fails'),
  workload('failingCulled', 'The same, with other draws in each frame'),
  workload('staging', '200 staging buffers'),
  workload('mapping', '100 readbacks'),
  workload('views', '300 new views'),
  workload('textureWrites', '300 texture writes'),
  workload('bundles', '20 new bundles of 100 draws'),
  workload('scopes', "300 kernels in the page's scopes"),
  workload('submits', '300 kernels, each submitted alone'),
  workload('oneFailingKernel', '200 labelled kernels, of which one fails'),
  workload('pipelines', '100 kernels with new pipelines'),
  workload('shaders', '200 new shader modules'),
  workload('textures', '200 new textures'),
  workload('largeBuffers', '300 new buffers of 1 MiB'),
  workload('renderPasses', '400 render passes'),
  workload('textureCopies', '800 texture copies'),
  workload('passState', '1,000 bundles under queries'),
  workload('draws', '(a) × 10', { id: 'a10', scale: 10, framesPerRound: 3 }),
  workload('kernels', '(b) × 10', { id: 'b10', scale: 10, framesPerRound: 2 }),
  workload('offsets', 'Offsets × 10', { id: 'offsets10', scale: 10, framesPerRound: 3 }),
  workload('newBuffers', 'New buffers × 10', { id: 'newBuffers10', scale: 10, framesPerRound: 2 }),
  workload('failing', 'Failing × 10', { id: 'failing10', scale: 10, framesPerRound: 3 }),
];

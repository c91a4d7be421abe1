/** Workloads that real engines encode. Each engine is loaded only by the workload that uses it. */

export async function three() {
  const { createScene } = await import('/test/instrument/pages/three-scene.js');
  return createScene({ meshes: 2000, size: 32 });
}

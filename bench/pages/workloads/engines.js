/** Workloads that real engines encode. Each engine is loaded only by the workload that uses it. */

export async function three() {
  const { createScene } = await import('/test/instrument/pages/three-scene.js');
  return createScene({ meshes: 2000, size: 32 });
}

export async function playcanvas(scale) {
  const { createScene } = await import('/test/instrument/pages/playcanvas-scene.js');
  return createScene({ meshes: 1000 * scale, size: 32 });
}

/** 240 small kernels, and a readback. */
export async function tfjs(scale) {
  const { createNetwork } = await import('/test/instrument/pages/tfjs-network.js');
  return createNetwork({ layers: 80 * scale });
}

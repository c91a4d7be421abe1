import * as THREE from '/node_modules/three/build/three.webgpu.js';

/** A correct scene: lit, textured, shadowed and multisampled, drawn by three.js's WebGPU renderer. */
export async function createScene({ meshes, size, rich = false }) {
  const renderer = new THREE.WebGPURenderer({ antialias: rich });
  renderer.setSize(size, size);
  renderer.shadowMap.enabled = rich;
  document.body.append(renderer.domElement);
  await renderer.init();
  if (!renderer.backend.isWebGPUBackend) throw new Error('three.js fell back to WebGL.');

  const scene = new THREE.Scene();
  const camera = new THREE.PerspectiveCamera(50, 1, 0.1, 100);
  camera.position.set(0, 0, 6);
  const light = new THREE.DirectionalLight(0xffffff, 3);
  light.position.set(2, 3, 4);
  light.castShadow = rich;
  light.shadow.mapSize.set(64, 64);
  scene.add(light, new THREE.AmbientLight(0x404040));

  const map = new THREE.DataTexture(
    Uint8Array.from({ length: 64 }, (_, i) => (i % 4 === 3 ? 255 : (i * 53) % 256)),
    4,
    4,
  );
  Object.assign(map, { generateMipmaps: true, minFilter: THREE.LinearMipmapLinearFilter, needsUpdate: true });
  const material = rich ? new THREE.MeshStandardMaterial({ map }) : new THREE.MeshNormalMaterial();
  const side = Math.ceil(Math.sqrt(meshes));
  const geometry = new THREE.BoxGeometry(3 / side, 3 / side, 3 / side);
  const boxes = Array.from({ length: meshes }, (_, i) => {
    const box = new THREE.Mesh(geometry, material);
    box.position.set((((i % side) + 0.5) / side - 0.5) * 4, ((Math.floor(i / side) + 0.5) / side - 0.5) * 4, 0);
    box.castShadow = box.receiveShadow = rich;
    return box;
  });
  scene.add(...boxes);

  function frame() {
    for (const box of boxes) box.rotation.y += 0.3;
    renderer.render(scene, camera);
  }

  /** Draws one more frame and reads it back. */
  async function pixels() {
    const target = new THREE.RenderTarget(size, size, { samples: 4 });
    renderer.setRenderTarget(target);
    frame();
    renderer.setRenderTarget(null);
    return [...(await renderer.readRenderTargetPixelsAsync(target, 0, 0, size, size))];
  }
  return { device: renderer.backend.device, frame, pixels };
}

import * as pc from '/node_modules/playcanvas/build/playcanvas.mjs';

/** A correct scene of lit boxes, drawn by PlayCanvas's WebGPU device. Its own shaders are WGSL, so it needs no transpiler. */
export async function createScene({ meshes, size }) {
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  document.body.append(canvas);
  const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes: ['webgpu'], antialias: false });
  if (!graphicsDevice.isWebGPU) throw new Error('PlayCanvas fell back to WebGL.');
  // The application is never started, so it draws only when `frame` is called.
  const app = new pc.Application(canvas, { graphicsDevice });

  function addEntity(component, options) {
    const entity = new pc.Entity();
    entity.addComponent(component, options);
    app.root.addChild(entity);
    return entity;
  }

  addEntity('camera', { fov: 50 }).setPosition(0, 0, 6);
  addEntity('light', { type: 'directional' }).setEulerAngles(45, 30, 0);
  const side = Math.ceil(Math.sqrt(meshes));
  const boxes = Array.from({ length: meshes }, (_, i) => {
    const box = addEntity('render', { type: 'box', castShadows: false });
    box.setLocalScale(3 / side, 3 / side, 3 / side);
    box.setPosition((((i % side) + 0.5) / side - 0.5) * 4, ((Math.floor(i / side) + 0.5) / side - 0.5) * 4, 0);
    return box;
  });

  function frame() {
    for (const box of boxes) box.rotateLocal(0, 17, 0);
    app.update(1 / 60);
    app.render();
  }
  return { device: graphicsDevice.wgpu, frame };
}

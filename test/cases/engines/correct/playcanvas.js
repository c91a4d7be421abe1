// A correct app that uses much of PlayCanvas. With `?m=nan` a material has a colour of NaN.
import * as pc from 'playcanvas';
import { m, canvas, finish, checker } from '../common.js';

const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes: ['webgpu'], antialias: true });
const app = new pc.Application(canvas, { graphicsDevice });
function add(component, options, ...position) {
  const entity = new pc.Entity();
  entity.addComponent(component, options);
  entity.setPosition(...position);
  app.root.addChild(entity);
  return entity;
}
const camera = add('camera', {}, 0, 0, 4);
add('camera', { rect: new pc.Vec4(0, 0, 0.5, 0.5), priority: 1 }, 0, 1, 4);
for (const type of ['directional', 'omni', 'spot']) add('light', { type, castShadows: true, shadowResolution: 32, numCascades: 2 }, 1, 2, 1);
app.scene.lighting.shadowAtlasResolution = 64;
const material = new pc.StandardMaterial();
material.diffuseMap = new pc.Texture(graphicsDevice, { width: 8, height: 8, levels: [checker()] });
material.diffuse.r = m === 'nan' ? NaN : 1;
material.update();
const crate = add('render', { type: 'box', material }, 0, 0, 0);
const glass = Object.assign(new pc.StandardMaterial(), { opacity: 0.5, blendType: pc.BLEND_NORMAL });
glass.update();
add('render', { type: 'sphere', material: glass }, 1, 0, 0);
add('particlesystem', { numParticles: 8, lifetime: 1 }, -1, 0, 0);
const post = new pc.CameraFrame(app, camera.camera);
post.bloom.intensity = 0.1;
post.bloom.blurLevel = 3;
post.taa.enabled = true;
post.update();
let frame = 0;
app.on('update', () => crate.rotate(1, 2, 0));
app.on('frameend', () => {
  if (++frame !== 8) return;
  finish();
  app.autoRender = false;
});
app.start();

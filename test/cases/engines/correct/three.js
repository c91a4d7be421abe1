// A correct app that uses much of three.js. With `?m=nan` its camera has an aspect of 0 / 0.
import * as THREE from 'three/webgpu';
import { Fn, instancedArray, instanceIndex, mrt, normalView, output, pass, time, uniform, uniformArray, vec3, viewportSharedTexture } from 'three/tsl';
import { bloom } from 'three/addons/tsl/display/BloomNode.js';
import { afterImage } from 'three/addons/tsl/display/AfterImageNode.js';
import { m, canvas, finish, checker } from '../common.js';

const renderer = new THREE.WebGPURenderer({ canvas, antialias: true, stencil: true });
renderer.shadowMap.enabled = true;
await renderer.init();
const scene = new THREE.Scene();
scene.fog = new THREE.Fog(0, 1, 20);
scene.background = new THREE.Color(0x102030);
const camera = new THREE.PerspectiveCamera(50, m === 'nan' ? 0 / 0 : 1, 0.1, 20);
camera.position.z = 4;
for (const light of [new THREE.DirectionalLight(), new THREE.PointLight(), new THREE.SpotLight()]) {
  light.position.set(1, 2, 3);
  light.castShadow = true;
  light.shadow.mapSize.set(16, 16);
  scene.add(light);
}
const map = new THREE.DataTexture(checker(), 8, 8);
Object.assign(map, { generateMipmaps: true, minFilter: THREE.LinearMipmapLinearFilter, needsUpdate: true });
const box = new THREE.BoxGeometry(0.5, 0.5, 0.5);
const add = (mesh) => (scene.add(Object.assign(mesh, { castShadow: true, receiveShadow: true })), mesh);
const crate = add(new THREE.Mesh(box, new THREE.MeshLambertMaterial({ map })));
add(new THREE.InstancedMesh(box, new THREE.MeshNormalMaterial(), 4)).setMatrixAt(1, new THREE.Matrix4().makeTranslation(1, 0, 0));
const batch = add(new THREE.BatchedMesh(2, 100, 100, new THREE.MeshBasicMaterial()));
batch.addInstance(batch.addGeometry(box));
const colours = uniformArray([new THREE.Color(1, 0, 0), new THREE.Color(0, 1, 0)]);
add(new THREE.Mesh(box, new THREE.MeshBasicNodeMaterial({ colorNode: colours.element(uniform(1, 'int')).mul(uniform(0)).add(uniform(new THREE.Matrix3()).mul(vec3(1))) })));
scene.add(new THREE.Mesh(box, new THREE.MeshBasicNodeMaterial({ backdropNode: viewportSharedTexture(), transparent: true })));
const places = instancedArray(48, 'vec3');
const move = Fn(() => { places.element(instanceIndex).addAssign(vec3(time.sin().mul(0.01))); })().compute(48);
scene.add(Object.assign(new THREE.Sprite(new THREE.SpriteNodeMaterial({ positionNode: places.toAttribute() })), { count: 48 }));
const bundle = new THREE.BundleGroup();
scene.add(bundle.add(new THREE.LineSegments(new THREE.EdgesGeometry(box), new THREE.LineBasicMaterial())));

const pipeline = new THREE.RenderPipeline(renderer);
const scenePass = pass(scene, camera);
scenePass.setMRT(mrt({ output, normal: normalView }));
pipeline.outputNode = afterImage(scenePass.getTextureNode().add(bloom(scenePass.getTextureNode())));
const target = new THREE.RenderTarget(16, 16);
let frame = 0;
renderer.setAnimationLoop(() => {
  crate.rotation.y += 0.1;
  renderer.compute(move);
  if (frame === 2) {
    renderer.setRenderTarget(target);
    renderer.render(new THREE.Scene().add(new THREE.Mesh(box, new THREE.MeshBasicMaterial())), camera);
    renderer.setRenderTarget(null);
    renderer.readRenderTargetPixelsAsync(target, 0, 0, 1, 1);
  }
  pipeline.render();
  if (++frame === 5) { finish(); renderer.setAnimationLoop(null); }
});

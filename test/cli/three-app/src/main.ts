import {
  BoxGeometry,
  DataTexture,
  Mesh,
  MeshBasicMaterial,
  PerspectiveCamera,
  Scene,
  WebGPURenderer,
} from 'three/webgpu';
import { uploadAtlas } from './atlas';

const renderer = new WebGPURenderer();
await renderer.init();
renderer.setSize(32, 32);

const camera = new PerspectiveCamera();
camera.position.z = 3;
const map: DataTexture = uploadAtlas(renderer);
renderer.render(new Scene().add(new Mesh(new BoxGeometry(), new MeshBasicMaterial({ map }))), camera);

// A second use keeps the minifier from inlining the function.
Object.assign(window, { uploadAtlas, done: true });

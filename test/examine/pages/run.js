import { canvasPrograms, programs } from './programs.js';
import { joinRecorder, Scene } from './scene.js';

const client = joinRecorder();

const newDevice = async () => (await navigator.gpu.requestAdapter()).requestDevice();

/** Once a device has configured a canvas, drawing only to textures is a finding. So such programs have their own. */
const devices = { plain: await newDevice(), withCanvas: await newDevice() };

/** A program that takes `examine` calls it when its frame is about to begin. */
export async function run(name) {
  const program = programs[name] ?? canvasPrograms[name];
  const device = programs[name] ? devices.plain : devices.withCanvas;
  let heard = 0;
  device.onuncapturederror = () => heard++;
  client.clear();
  let examined;
  const examine = () => (examined = client.explain(10_000));
  if (program.length < 2) examine();
  const canvas = Object.assign(document.createElement('canvas'), { width: 16, height: 16 });
  const result = await program(new Scene(device, canvas), examine);
  const examination = await examined;
  return JSON.stringify({ result, examination, report: await client.report(), heard });
}

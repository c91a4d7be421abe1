import { joinRecorder, Scene } from './scene.js';

export const client = joinRecorder();

export const newDevice = async () => (await navigator.gpu.requestAdapter()).requestDevice();

export const newCanvas = () => Object.assign(document.createElement('canvas'), { width: 16, height: 16 });

/** Runs a program on a device of its own. One that takes `examine` calls it when its frame is about to begin. */
export async function run(program) {
  const device = await newDevice();
  let heard = 0;
  device.addEventListener('uncapturederror', () => heard++);
  client.clear();
  let examined;
  const examine = () => (examined = client.explain(10_000));
  if (program.length < 2) examine();
  const result = await program(new Scene(device, newCanvas()), examine);
  const examination = await examined;
  const report = await client.report();
  device.destroy();
  await client.report();
  return JSON.stringify({ result, examination, report, heard });
}

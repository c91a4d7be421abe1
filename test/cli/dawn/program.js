// Run by dawn.test.js: node program.js <entry> <mode> <when WebGPU's globals are set>. It prints what it saw as JSON.
import { create, globals } from 'webgpu';

const [entry, mode, when] = process.argv.slice(2);
// Dawn crashes if this is collected while it has work to do.
const gpu = (globalThis.dawn = create([]));
const [heard, events] = [[], []];
if (when === 'before') Object.assign(globalThis, globals);
if (when === 'navigator') Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
const { watch } = entry === 'none' ? {} : await import(`../../../dist/lib/${entry}.js`);
const watcher = watch?.({ mode, onProblem: (problem) => heard.push(problem.id) });
if (when === 'after') Object.assign(globalThis, globals);

const device = await (await gpu.requestAdapter()).requestDevice();
device.addEventListener('uncapturederror', (event) => {
  events.push(event.error.message);
  event.preventDefault();
});

const buffer = device.createBuffer({ size: 4, usage: 0 }); // buffer
device.queue.writeBuffer(buffer, 0, new Uint32Array(1)); // write
const module = device.createShaderModule({ code: 'fn broken( {' }); // shader
device.createComputePipeline({ layout: 'auto', compute: { module } }); // pipeline

device.pushErrorScope('validation');
device.createSampler({ maxAnisotropy: 2 }); // sampler
const caught = (await device.popErrorScope()).message;

const encoder = device.createCommandEncoder();
const pass = encoder.beginComputePass();
pass.dispatchWorkgroups(1); // dispatch
pass.end();
device.queue.submit([encoder.finish()]); // submit

const empty = { layout: 'auto', compute: { module: device.createShaderModule({ code: '' }) } };
const rejected = await device.createComputePipelineAsync(empty).catch(String); // async

const report = await watcher?.report();
console.log(JSON.stringify({ seen: { events, caught, rejected }, heard, report }));
// The watcher is not stopped, and must not keep the process running.

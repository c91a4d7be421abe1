// Taken in the first statement, so a recorder that came later would not see the calls.
const { createBuffer } = GPUDevice.prototype;
const query = new URLSearchParams(location.search);

async function work() {
  if (query.has('nested')) {
    const worker = new Worker(`/worker.js?bad=${query.get('nested')}`);
    return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
  }
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) return 'no adapter';
  const device = await adapter.requestDevice();
  const descriptor = { label: query.get('bad') ?? '', size: 4, usage: query.has('bad') ? 0 : 8 };
  createBuffer.call(device, descriptor);
  return 'done';
}

const done = work();
if ('postMessage' in self) done.then((answer) => self.postMessage(answer));
else if ('onconnect' in self) self.onconnect = ({ ports }) => done.then((answer) => ports[0].postMessage(answer));
else done.then((answer) => new BroadcastChannel('service').postMessage(answer));

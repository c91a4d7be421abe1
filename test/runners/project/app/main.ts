import { allocate, badBuffer, getDevice, inScope } from './gpu';

const ready = getDevice();
const atStart = new URLSearchParams(location.search).get('bad');
if (atStart) void ready.then((device) => badBuffer(device, atStart));

const answerOf = (port: Worker | MessagePort) =>
  new Promise((resolve) => (port.onmessage = ({ data }) => resolve(data)));

Object.assign(window, {
  ready,
  bad: async (label: string) => void badBuffer(await ready, label),
  caught: async (label: string) =>
    ready.then((device) => inScope(device, 'validation', () => badBuffer(device, label))),
  allocate: async () => allocate(await ready),
  async inWorker(query: string, type: WorkerType = 'classic') {
    const worker = new Worker(`/worker.js?${query}`, { type });
    const answer = await answerOf(worker);
    worker.terminate();
    return answer;
  },
  inSharedWorker: (query: string) => answerOf(new SharedWorker(`/worker.js?${query}`).port),
  async inServiceWorker(query: string) {
    const channel = new BroadcastChannel('service');
    const answer = new Promise((resolve) => (channel.onmessage = ({ data }) => resolve(data)));
    await navigator.serviceWorker.register(`/worker.js?${query}`);
    return answer;
  },
});

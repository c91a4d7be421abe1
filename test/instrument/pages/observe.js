import * as kit from './kit.js';

/** Runs `work`, and gives all that the page can see of its errors. */
export async function observe(device, work) {
  const seen = { log: [], events: [], unhandled: [] };
  const describe = (error) => (error ? `${error.constructor.name} ${error.name ?? ''}: ${error.message}` : error);
  const last = new Promise((resolve) => {
    device.addEventListener('uncapturederror', (event) => {
      const { error, cancelable, bubbles, target } = event;
      if (error.message.includes('123456789')) resolve();
      else seen.events.push([describe(error), event.constructor.name, cancelable, bubbles, target === device]);
    });
  });
  const lastRejection = new Promise((resolve) => {
    window.onunhandledrejection = (event) => {
      event.preventDefault();
      if (event.reason === 'last') resolve();
      else seen.unhandled.push(describe(event.reason));
    };
  });
  let lost = false;
  device.lost.then(({ reason, message }) => seen.log.push(['lost', reason, message, (lost = true)]));

  await work(seen.log, describe);
  await device.queue.onSubmittedWorkDone().catch(() => {});
  if (!lost) await Promise.race([kit.roundTrip(device), device.lost]);
  // Errors and rejections arrive in order, so one more of each marks the end.
  if (!lost) device.createQuerySet({ type: 'occlusion', count: 123456789 });
  // The last errors of a lost device may come after its `lost`, and only another device can still answer.
  await kit.roundTrip(lost ? await (await navigator.gpu.requestAdapter()).requestDevice() : device);
  Promise.reject('last');
  await Promise.all([Promise.race([last, device.lost]), lastRejection]);
  seen.unhandled.sort();
  return seen;
}

const STEPS = {
  valid: ({ device }) => kit.buffer(device, 'COPY_DST'),
  badBuffer: ({ device, n }) => device.createBuffer({ label: `buffer ${n}`, size: 4, usage: 0 }),
  badSampler: ({ device, n }) => device.createSampler({ maxAnisotropy: n + 2 }),
  badShader: ({ device, n }) => device.createShaderModule({ code: `fn f() { let a = b${n}; }` }),
  badWrite: ({ device, good, n }) => device.queue.writeBuffer(good, 256 + 4 * n, new Uint32Array(1)),
  goodWrite: ({ device, good }) => device.queue.writeBuffer(good, 0, new Uint32Array(1)),
  outOfMemory: ({ device }) =>
    device.createTexture({ size: [8192, 8192, 256], format: 'rgba32float', usage: GPUTextureUsage.COPY_DST }),
  badCommand({ device, good, n }) {
    const encoder = device.createCommandEncoder({ label: `encoder ${n}` });
    encoder.pushDebugGroup('group');
    encoder.clearBuffer(good, 1);
    encoder.popDebugGroup();
    device.queue.submit([encoder.finish()]);
  },
  submitTwice({ device, n }) {
    const commands = device.createCommandEncoder().finish({ label: `commands ${n}` });
    device.queue.submit([commands]);
    device.queue.submit([commands]);
  },
  afterFinish({ device }) {
    const encoder = device.createCommandEncoder();
    encoder.finish();
    encoder.insertDebugMarker('late');
  },
  throwTypeError: ({ device }) => device.createTexture({ size: [1], format: 'nonsense', usage: 1 }),
  throwInCommand: ({ device }) => device.createCommandEncoder().clearBuffer('no buffer'),
  throwInSubmit: ({ device }) => device.queue.submit([null]),
  throwInPush: ({ device }) => device.pushErrorScope('nonsense'),
  throwOperationError: ({ device, good }) => device.queue.writeBuffer(good, 0, new Uint8Array(3)),
  wrongReceiver: ({ device }) => device.createBuffer.call({}, { size: 4, usage: 8 }),
  unhandledMap: ({ good }) => void good.mapAsync(GPUMapMode.READ),
  unhandledPipeline({ device }) {
    const module = device.createShaderModule({ code: '' });
    return void device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  },
};

export const STEP_NAMES = Object.keys(STEPS);

/** Interprets a program of the differential test: step names, `push <filter>`, `pop`, `unhandled pop` and waits. */
export async function interpret(device, program) {
  return observe(device, async (log, describe) => {
    const answers = [];
    let depth = 0;
    const pop = () => ((depth = Math.max(0, depth - 1)), device.popErrorScope());
    for (const [n, step] of program.entries()) {
      if (step.startsWith('push ')) {
        device.pushErrorScope(step.slice(5));
        depth++;
      } else if (step === 'pop') answers.push(pop().then(describe, (reason) => `rejected ${describe(reason)}`));
      else if (step === 'unhandled pop') pop();
      else if (step === 'await microtask') await null;
      else if (step === 'await task') await kit.nextTask();
      else if (step === 'await answers') await Promise.all(answers);
      else {
        try {
          STEPS[step]({ device, good: kit.buffer(device, 'COPY_DST'), n });
        } catch (error) {
          log.push([n, describe(error)]);
        }
      }
    }
    while (depth > 0) answers.push(pop().then(describe));
    log.push(await Promise.all(answers));
    // Pipelines are rejected in their own time, but in order.
    const module = device.createShaderModule({ code: '' });
    await device.createComputePipelineAsync({ layout: 'auto', compute: { module } }).catch(() => {});
  });
}

import * as kit from './kit.js';

/** Each makes one error, whose message has the number of its step. */
const MISTAKES = {
  badQuerySet: ({ device, tag }) => device.createQuerySet({ type: 'occlusion', count: tag }),
  badLayout: ({ device, tag }) =>
    device.createBindGroupLayout({ entries: [{ binding: tag, visibility: 1, buffer: {} }] }),
  badWrite: ({ device, tag }) =>
    device.queue.writeBuffer(kit.buffer(device, 'VERTEX', 4, `${tag}`), 0, new Uint32Array(1)),
  badPipeline: ({ device, module, tag }) =>
    device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: `f${tag}` } }),
  badCommand({ device, tag }) {
    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(kit.buffer(device, 'VERTEX', 4, `${tag}`));
    encoder.finish();
  },
};

const PROMISES = {
  done: ({ device }) => device.queue.onSubmittedWorkDone(),
  info: ({ device }) => device.createShaderModule({ code: '' }).getCompilationInfo(),
};

const VALID = {
  module: ({ device }) => device.createShaderModule({ code: '' }),
  buffer: ({ device }) => kit.buffer(device, 'COPY_DST'),
};

export const MISTAKE_STEPS = Object.keys(MISTAKES);
export const OTHER_STEPS = [...Object.keys(PROMISES), ...Object.keys(VALID)];

const FIRST_TAG = 770_000;
const stepOf = (error) => (error ? Number(/77\d{4}/.exec(error.message)?.[0]) - FIRST_TAG : null);

/**
 * Runs a program, and gives the order in which the page heard of things: `events` by the number of their step, the
 * answers of its scopes and the loss of its device as `replies`, and for each promise how many events were `ahead` of it.
 */
export async function timeline(program) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
  const seen = { events: [], replies: [], ahead: {} };
  const waits = [];
  let [depth, gone] = [0, false];
  const configure = (mode) => globalThis.webgpuErrors?.configure({ mode });

  device.addEventListener('uncapturederror', (event) => {
    event.preventDefault();
    seen.events.push(stepOf(event.error));
  });
  const lost = device.lost.then(({ reason }) => seen.replies.push(`lost ${reason}`));
  const noteAhead = (n) => (seen.ahead[n] = seen.events.filter((step) => step < n).length);
  const watch = (n, promise) =>
    waits.push(
      promise.then(
        () => noteAhead(n),
        () => noteAhead(n),
      ),
    );
  function pop(n) {
    depth--;
    const answer = device.popErrorScope();
    watch(n, answer);
    answer.then(
      (error) => seen.replies.push(`pop ${n}: ${stepOf(error)}`),
      ({ name }) => seen.replies.push(`pop ${n}: ${name}`),
    );
  }
  async function settle() {
    await globalThis.webgpuErrors?.report();
    await Promise.all([...waits.splice(0), gone && lost]);
    for (let trip = 0; trip < 2; trip++) {
      await kit.roundTrip(device).catch(() => {});
      await kit.nextTask();
    }
  }

  await settle();
  for (const [n, step] of program.entries()) {
    const context = { device, module, tag: FIRST_TAG + n };
    if (step === 'push') {
      device.pushErrorScope('validation');
      depth++;
    } else if (step === 'pop') {
      if (depth > 0) pop(n);
    } else if (step === 'microtask') await null;
    else if (step === 'settle') await settle();
    else if (step === 'light' || step === 'recording') configure(step);
    else if (step === 'destroy') {
      device.destroy();
      gone = true;
    } else if (step === 'lose') {
      await settle();
      await Promise.all([window.loseDevices(), lost]);
    } else if (step in PROMISES) watch(n, PROMISES[step](context));
    else (MISTAKES[step] ?? VALID[step])(context);
  }
  for (let n = program.length; depth > 0; n++) pop(n);
  await settle();
  const result = structuredClone(seen);
  device.destroy();
  return result;
}

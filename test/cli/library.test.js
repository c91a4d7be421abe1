import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { failOnFaults, noteFaults } from '../extension/support/faults';
import { BROWSERS, launch } from '../support/browsers';
import { serve } from '../support/server';
import { badBuffer, DEVICE } from './support';

/** Runs in a page or a worker, on the built library, and gives what its listener and its report were told. */
const program = (options) => `
  const { watch } = await import('/dist/lib/index.js');
  const natives = () => [GPUQueue.prototype.submit, GPURenderPassEncoder.prototype.draw, GPUDevice.prototype.createBindGroup];
  const before = natives();
  const unwrapped = () => natives().every((method, index) => method === before[index]);
  const heard = [];
  const watcher = watch({ ...${JSON.stringify(options)}, onProblem: (problem) => heard.push(JSON.stringify(problem)) });
  ${DEVICE}
  for (let i = 0; i < 3; i++) ${badBuffer('mesh')}
  device.createShaderModule({ code: 'fn' });
  const { problems, sources } = await watcher.report();
  const native = unwrapped();
  watcher.stop();
  return { heard: heard.map((text) => JSON.parse(text)), problems, sources, native, restored: unwrapped() };`;

let server;
beforeAll(async () => {
  server = await serve({
    '/blank': '<!doctype html>',
    '/worker.js': `(async () => {${program({})}})().then(postMessage);`,
  });
});
afterAll(() => server.close());

describe.each(BROWSERS)('the built library in %s', (name) => {
  let browser;
  beforeAll(async () => void (browser = await failOnFaults(await launch(name))));
  afterAll(() => browser.close());

  async function inPage(body) {
    const [page] = await browser.pages();
    await page.goto(`${server.origin}/blank`);
    const result = await page.evaluate(`(async () => {${body}})()`);
    noteFaults(result.sources);
    return result;
  }

  test('in a worker, a listener hears each problem once, with its line and adapter', async () => {
    const { heard, problems, native, restored } = await inPage(
      `return new Promise((resolve) => (new Worker('/worker.js').onmessage = ({ data }) => resolve(data)));`,
    );
    expect(heard).toMatchObject([
      { call: 'GPUDevice.createBuffer', location: { line: 9 }, adapter: { vendor: expect.any(String) } },
      { kind: 'compilation', location: { line: 10 } },
    ]);
    expect([problems.map(({ count }) => count), native, restored]).toEqual([[3, 1], false, true]);
  });

  test('light mode wraps no per-frame call, and still hears every error', async () => {
    const { heard, native } = await inPage(program({ mode: 'light' }));
    expect(heard.map(({ call }) => call).sort()).toEqual(['GPUDevice.createShaderModule', null]);
    expect(native).toBe(true);
  });

  test('problems beyond the rate limit are only in the report', async () => {
    const { heard, problems } = await inPage(program({ maxPerMinute: 1 }));
    expect([heard.length, problems.length]).toEqual([1, 2]);
  });
});

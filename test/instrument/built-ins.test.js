// Pages and their libraries replace built-ins. The recorder must work all the same, whichever of the two loads first.
import { readFileSync } from 'node:fs';
import { Linter } from 'eslint';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { HEAD, outline, STANDALONE, useRecorder } from '../support/recorder';
import { REPLACERS, replacerRoutes } from '../support/replacers';

/** It waits for nothing but WebGPU, since the page's timers may be fake. */
const PROGRAM = `
  const heard = [];
  const first = (error) => error?.message.split('\\n')[0];
  device.addEventListener('uncapturederror', (event) => (event.preventDefault(), heard.push([first(event.error), event.cancelable])));
  device.pushErrorScope('validation');
  device.createBuffer({ size: 4, usage: 0 }); // caught
  const answer = device.popErrorScope();
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(kit.buffer(device, 'VERTEX')); // command
  encoder.finish();
  const module = device.createShaderModule({ code: '' });
  const rejection = device.createComputePipelineAsync({ layout: 'auto', compute: { module } }); // rejected
  const results = [await answer.then(first), await rejection.catch(({ name }) => name)];
  while (heard.length === 0) await device.queue.onSubmittedWorkDone();
  return { results, heard, promises: [answer, rejection].map((promise) => promise.constructor === (async () => {})().constructor) };`;

describe.each(BROWSERS)('replaced built-ins in %s', (browser) => {
  const rig = useRecorder(browser);

  async function run(scripts) {
    Object.assign(rig.server.routes, await replacerRoutes(), { '/page': `${HEAD}${scripts}<body>` });
    await rig.open('page');
    return rig.start(rig.publish(PROGRAM));
  }

  test.each(Object.entries(REPLACERS))(
    'a page with %s gets what it gets natively, and a full report',
    async (_, theirs) => {
      const native = await run(theirs);
      expect(native.results[0]).toMatch(/usage/);
      const light = `${STANDALONE}<script>webgpuErrors.configure({ mode: 'light' })</script>`;
      for (const scripts of [light + theirs, theirs + light]) expect(await run(scripts)).toEqual(native);
      for (const scripts of [STANDALONE + theirs, theirs + STANDALONE]) {
        expect(await run(scripts)).toEqual(native);
        const report = await rig.report();
        expect(outline(report)).toEqual([
          'validation createBuffer:6',
          'validation clearBuffer:9',
          'rejection createComputePipelineAsync:12',
        ]);
        expect(Math.abs(report.problems[0].time - Date.now())).toBeLessThan(600_000);
      }
    },
  );

  test('with fake timers from before us, light mode still tells of a broken shader without being asked', async () => {
    await run(`${REPLACERS['fake timers']}${STANDALONE}<script>webgpuErrors.configure({ mode: 'light' })</script>`);
    const call = await rig.start(
      rig.publish(`return new Promise((resolve) => {
        webgpuErrors.onProblem(({ kind, call }) => kind === 'compilation' && resolve(call));
        device.createShaderModule({ code: 'fn (' });
      });`),
    );
    expect(call).toBe('GPUDevice.createShaderModule');
  });
});

/** The linter sees each file. This sees what is really bundled, shared modules included. */
test.each([
  'standalone/webgpu-errors.js',
  'lib/index.js',
  'lib/agent.js',
  'chrome/content/recorder.iife.js',
  'chrome/content/hook.iife.js',
])('%s names no global that a page could replace', (path) => {
  const code = readFileSync(new URL(`../../dist/${path}`, import.meta.url), 'utf8');
  const allowed = ['undefined', 'NaN', 'Infinity', 'globalThis', 'window', 'document', 'location', 'arguments'];
  const free = new Set();
  function note({ through, variables }) {
    for (const { identifier } of through) free.add(identifier.name);
    for (const { name, references } of variables) if (references.length > 0) free.add(name);
  }
  const rule = { create: ({ sourceCode }) => ({ Program: () => note(sourceCode.scopeManager.globalScope) }) };
  const config = { plugins: { own: { rules: { rule } } }, rules: { 'own/rule': 'error' } };
  expect(new Linter().verify(code, config).filter(({ fatal }) => fatal)).toEqual([]);
  expect(free).toContain('globalThis');
  // A worker has `importScripts` before any of the page's code runs, and the other two are ours.
  expect(
    [...free].filter(
      (name) => !allowed.includes(name) && !/^(importScripts|webgpuErrorsBuiltins|WEBGPU_ERRORS_HOOK)$/.test(name),
    ),
  ).toEqual([]);
});

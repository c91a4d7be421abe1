// What the package ships for `webgpu-errors/light` and `webgpu-errors/standalone`. It needs a build, but no browser.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { bundleApp, inProject } from '../support/light';
import { ROOT } from '../support/server';
import { succeed } from './support';

const MOST_BYTES = 8_000;

test('the light entry adds at most 8,000 bytes to an app, minified and gzipped', async () => {
  const code = await bundleApp(`import { watch } from 'webgpu-errors/light'; globalThis.watch = watch;`);
  expect(code).toContain('uncapturederror');
  expect(gzipSync(code).length).toBeLessThanOrEqual(MOST_BYTES);
  expect(readFileSync(join(ROOT, 'dist/lib/light.js'), 'utf8')).not.toMatch(/^import |\bimport\(/m);
});

test('on a server it adds no global, gives a valid empty report, and lets Node exit', async () => {
  const main = `
    const before = Reflect.ownKeys(globalThis).length;
    const { watch } = await import('webgpu-errors/light');
    const report = await watch({ mode: 'light', stacks: 'auto', disabledAdvice: [] }).report();
    console.log(JSON.stringify([Reflect.ownKeys(globalThis).length - before, report]));`;
  const output = await inProject({ 'main.js': main }, (root) => succeed(process.execPath, ['main.js'], root));
  const [added, report] = JSON.parse(output);
  expect([added, report.problems, report.sources[0].faults]).toEqual([0, [], undefined]);
  expect(readReport(new TextEncoder().encode(JSON.stringify(report)))).toEqual(report);
});

const USES_GLOBAL = `
  webgpuErrors.configure({ pause: 'first', disabledAdvice: ['unknown-member'], simulate: ['minimum'] });
  webgpuErrors.simulate('no-adapter', ['out-of-memory=4MB']);
  export const line: number | undefined = (await globalThis.webgpuErrors.report()).problems[0]?.location?.line;
  // @ts-expect-error There is no such choice.
  webgpuErrors.configure({ pause: 'sometimes' });`;

const CONSUMERS = {
  'imported.ts': `import 'webgpu-errors/standalone'; ${USES_GLOBAL}
    import { watch, type WatchedProblem } from 'webgpu-errors/light';
    watch({ mode: 'light', include: ['shader-text'], onProblem: (problem: WatchedProblem) => problem.adapter?.vendor });
    // @ts-expect-error It has no full mode.
    watch({ mode: 'full' });`,
  'referenced.ts': `/// <reference types="webgpu-errors/standalone" />\n${USES_GLOBAL}`,
};

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('their types check under %s resolution, with no other package’s', (resolution, module) =>
  inProject(CONSUMERS, async (root) => {
    const flags = `--noEmit --strict --target es2022 --lib es2022 --module ${module} --moduleResolution ${resolution}`;
    const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags.split(' ')];
    // Each on its own, since either would declare the global for the other.
    for (const file of Object.keys(CONSUMERS)) expect(await succeed(process.execPath, [...tsc, file], root)).toBe('');
  }),
);

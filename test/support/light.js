import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { expect } from 'vitest';
import { lineOf, useRecorder } from './recorder';
import { ROOT } from './server';

/** Gives `work` a project with these files, in which this checkout is installed as the package. */
export async function inProject(files, work) {
  const root = mkdtempSync(join(tmpdir(), 'webgpu-errors-app-'));
  try {
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(ROOT, join(root, 'node_modules/webgpu-errors'), 'junction');
    const all = { 'package.json': '{ "type": "module" }', ...files };
    for (const [name, text] of Object.entries(all)) writeFileSync(join(root, name), text);
    return await work(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** One minified file, as Vite's production build makes it by default. */
export const bundleApp = (source) =>
  inProject({ 'main.js': source }, async (root) => {
    const options = { write: false, rolldownOptions: { input: join(root, 'main.js') } };
    const { output } = await build({ root, configFile: false, logLevel: 'warn', build: options });
    return output[0].code;
  });

export function useLightEntry(browser, options) {
  const rig = useRecorder(browser, options);

  /** Runs `body` in a new document, with `watcher`, what it has `heard`, and a `device` that it has seen from the start. */
  async function run(body, options = {}, input = {}) {
    const start = [
      `const { watch } = await import('/dist/lib/light.js'), heard = [];`,
      `const watcher = watch({ ...${JSON.stringify(options)}, onProblem: (problem) => heard.push(problem) });`,
      'device = await adapter.requestDevice();',
    ].join(' ');
    const end = 'return JSON.stringify({ result, report: await watcher.report(), heard });';
    await rig.open('native');
    const url = rig.publish(`${start} const result = await (async () => {${body}\n})(); ${end}`);
    const outcome = JSON.parse(await rig.start(url, input));
    expect(outcome.report.sources[0]).not.toHaveProperty('faults');
    return { ...outcome, line: (mark) => lineOf(body, `// ${mark}`) };
  }

  return { rig, run };
}

/** The scripts that run among the page's own. They stay readable, since the debugger stops inside them. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Rolldown } from 'vite';
import { HOOK_URL } from '../src/transport/hook-url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The statements of `entry` and all that it imports. With a `name`, they declare it to hold the entry's exports. */
async function bundle(entry: string, name?: string): Promise<string> {
  const [result] = (await build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    build: {
      write: false,
      minify: false,
      target: 'es2023',
      lib: { entry, name, formats: [name ? 'iife' : 'es'] },
      rolldownOptions: { output: { minify: false, comments: true }, checks: { bundlerTimings: false } },
    },
  })) as Rolldown.RolldownOutput[];
  const chunk = result?.output[0];
  if (!chunk || (!name && chunk.exports.length > 0) || chunk.imports.length > 0) {
    throw new Error(`${entry} must bundle into one script, without imports or exports.`);
  }
  // ASCII reads the same whatever charset it is served with, and browsers parse it faster.
  return chunk.code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export async function bundleScript(entry: string): Promise<string> {
  return `(function () {\n'use strict';\n${await bundle(entry)}})();\n`;
}

/**
 * The function has a name so that the hook can read its own source and run it again in a worker. Without a sourceURL,
 * Firefox gives its frames no URL. The recorder has a function of its own, which browsers skim until it is called.
 */
export async function bundleHook(entry: string): Promise<string> {
  const [hook, recorder] = await Promise.all([bundle(entry), bundle('src/instrument/embedded.ts', 'recorder')]);
  const load = `function loadRecorder() {\n${recorder}\nreturn recorder;\n}`;
  return `(function webgpuErrorsHook(workerStart) {\n'use strict';\n${load}\n${hook}})();\n//# sourceURL=${HOOK_URL}\n`;
}

export async function buildStandalone(): Promise<void> {
  const folder = join(ROOT, 'dist/standalone');
  const code = await bundleScript('src/library/standalone.ts');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'webgpu-errors.js'), code);
}

/** The scripts that run among the page's own. Those in which the debugger stops stay readable. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, minify, type Rolldown } from 'vite';
import { HOOK_URL, RECORDER_URL } from '../src/transport/script-urls';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The statements of `entry` and all that it imports. */
async function bundle(entry: string): Promise<string> {
  const [result] = (await build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    build: {
      write: false,
      minify: false,
      target: 'es2023',
      lib: { entry, formats: ['es'] },
      rolldownOptions: { output: { minify: false, comments: true }, checks: { bundlerTimings: false } },
    },
  })) as Rolldown.RolldownOutput[];
  const chunk = result?.output[0];
  if (!chunk || chunk.exports.length > 0 || chunk.imports.length > 0) {
    throw new Error(`${entry} must bundle into one script, without imports or exports.`);
  }
  // ASCII reads the same whatever charset it is served with, and browsers parse it faster.
  return chunk.code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export async function bundleScript(entry: string): Promise<string> {
  return `(function () {\n'use strict';\n${await bundle(entry)}})();\n`;
}

/** The hook's functions that run on every load. In parentheses, V8 parses them once instead of twice. */
const AT_LOAD = /^function (runHook|takeSignals|holdRequests|watchWorkers)\([^]*?^}$/gm;

/** Minified, since every page load parses it. Without a sourceURL, Firefox gives a content script's frames no URL. */
export async function bundleHook(entry: string): Promise<string> {
  const { code } = await minify(entry, (await bundleScript(entry)).replace(AT_LOAD, 'var $1 = ($&);'));
  return `${code}\n//# sourceURL=${HOOK_URL}\n`;
}

/**
 * The function has a name so that the script can read its own source and run it again in a worker. In a document it may
 * run after the page has replaced a global that it needs, which must not show as an error of the page's.
 */
export async function bundleRecorder(entry: string): Promise<string> {
  const code = `(function webgpuErrorsRecorder(workerStart) {\n'use strict';\n${await bundle(entry)}})();`;
  return `try {\n${code}\n} catch {}\n//# sourceURL=${RECORDER_URL}\n`;
}

export async function buildStandalone(): Promise<void> {
  const folder = join(ROOT, 'dist/standalone');
  const code = await bundleScript('src/library/standalone.ts');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'webgpu-errors.js'), code);
}

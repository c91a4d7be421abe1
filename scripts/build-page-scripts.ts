/** The scripts that run among the page's own. Those in which the debugger stops stay readable. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, minify, type Rolldown } from 'vite';
import { HOOK_URL, RECORDER_URL } from '../src/page/hook/script-urls';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The statements of `entry` and all that it imports. */
async function bundle(entry: string, forHook = false): Promise<string> {
  const [result] = (await build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    define: forHook ? { WEBGPU_ERRORS_HOOK: 'true' } : {},
    build: {
      write: false,
      minify: false,
      target: 'es2023',
      lib: { entry, formats: ['es'] },
      rolldownOptions: {
        // So that the hook loses the built-ins that only the recorder reads.
        treeshake: forHook ? { propertyReadSideEffects: false } : undefined,
        output: { minify: false, comments: true },
        checks: { bundlerTimings: false },
      },
    },
  })) as Rolldown.RolldownOutput[];
  const chunk = result?.output[0];
  if (!chunk || chunk.exports.length > 0 || chunk.imports.length > 0) {
    throw new Error(`${entry} must bundle into one script, without imports or exports.`);
  }
  // ASCII reads the same whatever charset it is served with, and browsers parse it faster.
  return chunk.code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const asScript = (code: string): string => `(function () {\n'use strict';\n${code}})();\n`;

export async function bundleScript(entry: string): Promise<string> {
  return asScript(await bundle(entry));
}

/** The hook's functions that run on every load. In parentheses, V8 parses them once instead of twice. */
const AT_LOAD = /^function (runHook|takeBuiltins|takeSignals|holdRequests|watchWorkers)\([^]*?^}$/gm;

/** Minified, since every page load parses it. Without a sourceURL, Firefox gives a content script's frames no URL. */
export async function bundleHook(entry: string): Promise<string> {
  const { code } = await minify(entry, asScript(await bundle(entry, true)).replace(AT_LOAD, 'var $1 = ($&);'));
  return `${code}\n//# sourceURL=${HOOK_URL}\n`;
}

/**
 * The body is a function, so that it can be given the hook's built-ins before any of it runs, and so that it can read its
 * own source and run that again in a worker.
 */
export async function bundleRecorder(entry: string): Promise<string> {
  const parameters = 'workerStart, hookHandover, webgpuErrorsBuiltins';
  const body = `function webgpuErrorsRecorder(${parameters}) {\n'use strict';\n${await bundle('content/recorder-body.ts')}}`;
  return `${asScript(`const webgpuErrorsRecorder = (${body});\n${await bundle(entry)}`)}//# sourceURL=${RECORDER_URL}\n`;
}

export async function buildStandalone(): Promise<void> {
  const folder = join(ROOT, 'dist/standalone');
  const code = await bundleScript('src/library/standalone.ts');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'webgpu-errors.js'), code);
}

/** Bundles the scripts that run in a web page. Only the hook is minified, because the debugger stops in the others. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, minify, type Rolldown } from 'vite';
import { PAUSE_SCRIPT_WANTED, PAUSE_SOURCE } from '../src/instrument/pause/pause-script';
import { PAUSE_URL } from '../src/instrument/platform/own-urls';
import { PACKAGE_ROOT } from '../src/node/package-root';
import { HOOK_URL, RECORDER_URL } from '../src/page/hook/script-urls';
import { IGNORE_LIST_PLACEHOLDER } from '../src/page/worker-startup/bootstrap';
import { ignoreListComment } from './ignore-list';
import { Notices } from './notices';
import { pageBuiltins } from './page-builtins';

/** Returns the code of `entry` and its imports as top-level statements, for the caller to wrap in a function. */
async function bundle(entry: string, notices: Notices, { forHook = false } = {}): Promise<string> {
  const [result] = (await build({
    root: PACKAGE_ROOT,
    configFile: false,
    logLevel: 'warn',
    plugins: [notices.plugin(), pageBuiltins()],
    define: forHook ? { WEBGPU_ERRORS_HOOK: 'true' } : {},
    build: {
      write: false,
      minify: false,
      target: 'es2023',
      lib: { entry, formats: ['es'] },
      rolldownOptions: {
        // Lets the bundler drop from the hook the built-ins that only the recorder uses.
        treeshake: forHook ? { propertyReadSideEffects: false } : undefined,
        // Doc comments would be a fifth of the script that a page waits for. Those that start with `/*!` stay: they are
        // what the developer reads at a pause.
        output: { minify: false, comments: { legal: true, annotation: true, jsdoc: false } },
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

export async function bundleScript(entry: string, notices = new Notices()): Promise<string> {
  return asScript(await bundle(entry, notices));
}

/** Matches the hook's functions that run on every page load. V8 parses a function once, not twice, if it is in parentheses. */
const RUN_ON_EVERY_LOAD =
  /^function (runHook|takeBuiltins|takeSignals|holdRequests|trackWorkers|replace|proxyConstructor)\([^]*?^}$/gm;

/** The hook is minified because every page load parses it. Without a sourceURL, Firefox gives a content script's frames no URL. */
export async function bundleHook(entry: string, notices: Notices): Promise<string> {
  const { code } = await minify(
    entry,
    asScript(await bundle(entry, notices, { forHook: true })).replace(RUN_ON_EVERY_LOAD, 'var $1 = ($&);'),
  );
  return `${code}\n${ignoreListComment(code)}//# sourceURL=${HOOK_URL}\n`;
}

/**
 * The recorder is wrapped in a function for two reasons: it receives the hook's built-ins as an argument before any of
 * its code runs, and it can read its own source text to start a copy in a worker.
 */
export async function bundleRecorder(entry: string, notices: Notices): Promise<string> {
  const parameters = 'workerStart, hookHandover, webgpuErrorsBuiltins';
  const body = `function webgpuErrorsRecorder(${parameters}) {\n'use strict';\n${await bundle('content/recorder-body.ts', notices)}}`;
  // A worker's copy starts at the function, so its lines have other numbers.
  const withMap = body.replace(IGNORE_LIST_PLACEHOLDER, ignoreListComment(body).trim());
  const code = asScript(`const webgpuErrorsRecorder = (${withMap});\n${await bundle(entry, notices)}`);
  return `${code}${ignoreListComment(code)}//# sourceURL=${RECORDER_URL}\n`;
}

/** The script that the debugger shows at a pause. It is injected just before the recorder, which then asks for it. */
export const pauseScript = (): string =>
  `document.addEventListener('${PAUSE_SCRIPT_WANTED}', ({ detail }) => ({}).constructor.assign(detail, ${PAUSE_SOURCE}), { once: true });\n//# sourceURL=${PAUSE_URL}\n`;

export async function buildStandalone(): Promise<void> {
  const folder = join(PACKAGE_ROOT, 'dist/standalone');
  const notices = new Notices();
  const code = await bundleScript('src/library/standalone.ts', notices);
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'webgpu-errors.js'), code + ignoreListComment(code));
  await notices.writeTo(folder);
}

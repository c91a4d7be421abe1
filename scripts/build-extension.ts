import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crx } from '@crxjs/vite-plugin';
import react from '@vitejs/plugin-react';
import { build } from 'vite';
import source from '../manifest.json';
import { version } from '../package.json';
import { bundleHook, bundleRecorder, bundleScript, ROOT } from './build-page-scripts';

type Manifest = typeof source;

const CHROME = join(ROOT, 'dist/chrome');
const FIREFOX = join(ROOT, 'dist/firefox');

/** The manifest names the first two. The background adds the others to the documents that need them. */
const CONTENT_SCRIPTS = {
  'content/relay.iife.ts': bundleScript,
  'content/hook.iife.ts': bundleHook,
  'content/recorder.iife.ts': bundleRecorder,
  'content/worker-switch.iife.ts': bundleScript,
};

const built = (entry: string): string => entry.replace(/\.ts$/, '.js');

function forFirefox(manifest: Manifest): object {
  return {
    ...manifest,
    minimum_chrome_version: undefined,
    background: { scripts: [manifest.background.service_worker], type: 'module' },
    browser_specific_settings: {
      gecko: {
        id: '{6f1d6c0e-53b4-4a7d-9c58-2e7a1b9d40f3}',
        // The first release in which both desktop and Android know the key below. WebGPU came in 141.
        strict_min_version: '142.0',
        data_collection_permissions: { required: ['none'] },
      },
    },
  };
}

/**
 * crxjs builds the pages and the background. It would minify the content scripts with them and make them readable by
 * every site, so those are bundled apart.
 */
async function buildPages(): Promise<Manifest> {
  await build({
    root: ROOT,
    configFile: false,
    logLevel: 'warn',
    plugins: [react(), crx({ manifest: { ...source, version, content_scripts: undefined } })],
    // Whatever NODE_ENV the caller has, such as a test runner's.
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      outDir: CHROME,
      emptyOutDir: true,
      target: 'es2023',
      modulePreload: false,
      reportCompressedSize: false,
      // The panel loads from disk.
      chunkSizeWarningLimit: 2_000,
      rolldownOptions: {
        input: { panel: 'panel/index.html', link: 'panel/link.html' },
        checks: { bundlerTimings: false },
      },
    },
  });
  return JSON.parse(await readFile(join(CHROME, 'manifest.json'), 'utf8')) as Manifest;
}

export async function buildExtension(): Promise<void> {
  const manifest = await buildPages();
  manifest.content_scripts = source.content_scripts.map((script) => ({ ...script, js: script.js.map(built) }));

  await mkdir(join(CHROME, 'content'));
  for (const [entry, bundle] of Object.entries(CONTENT_SCRIPTS)) {
    await writeFile(join(CHROME, built(entry)), await bundle(entry));
  }
  await writeFile(join(CHROME, 'manifest.json'), JSON.stringify(manifest, null, 2));

  await rm(FIREFOX, { recursive: true, force: true });
  await cp(CHROME, FIREFOX, { recursive: true });
  await writeFile(join(FIREFOX, 'manifest.json'), JSON.stringify(forFirefox(manifest), null, 2));
}

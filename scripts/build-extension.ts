/** Builds dist/chrome and dist/firefox, which differ only in their manifests. */
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crx } from '@crxjs/vite-plugin';
import react from '@vitejs/plugin-react';
import { build } from 'vite';
import sourceManifest from '../manifest.json';
import { version } from '../package.json';
import { PACKAGE_ROOT } from '../src/node/package-root';
import { bundleHook, bundleRecorder, bundleScript, pauseScript } from './build-page-scripts';
import { Notices } from './notices';

type Manifest = typeof sourceManifest;

const CHROME = join(PACKAGE_ROOT, 'dist/chrome');
const FIREFOX = join(PACKAGE_ROOT, 'dist/firefox');

/** The manifest lists the relay and the hook. The background adds the others to the documents that need them. */
const CONTENT_SCRIPTS = {
  'content/relay.iife.ts': bundleScript,
  'content/hook.iife.ts': bundleHook,
  'content/recorder.iife.ts': bundleRecorder,
  'content/worker-switch.iife.ts': bundleScript,
  'content/site-off.iife.ts': bundleScript,
  'content/unhook.iife.ts': bundleScript,
};

const outputPath = (entry: string): string => entry.replace(/\.ts$/, '.js');

function forFirefox(manifest: Manifest): object {
  return {
    ...manifest,
    minimum_chrome_version: undefined,
    background: { scripts: [manifest.background.service_worker], type: 'module' },
    browser_specific_settings: {
      gecko: {
        id: '{6f1d6c0e-53b4-4a7d-9c58-2e7a1b9d40f3}',
        // The first release that knows data_collection_permissions on both desktop and Android. WebGPU came in 141.
        strict_min_version: '142.0',
        data_collection_permissions: { required: ['none'] },
      },
    },
  };
}

/**
 * crxjs builds the pages and the background. It would minify the content scripts with them and make them readable by
 * every site, so those are bundled separately.
 */
async function buildPages(notices: Notices): Promise<Manifest> {
  await build({
    root: PACKAGE_ROOT,
    configFile: false,
    logLevel: 'warn',
    plugins: [react(), crx({ manifest: { ...sourceManifest, version, content_scripts: undefined } }), notices.plugin()],
    // Use React's production build even when a test runner has set NODE_ENV.
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      outDir: CHROME,
      emptyOutDir: true,
      target: 'es2023',
      modulePreload: false,
      reportCompressedSize: false,
      // The panel loads from disk, so a large chunk costs little.
      chunkSizeWarningLimit: 2_000,
      rolldownOptions: {
        input: { panel: 'panel/index.html', apiFrame: 'panel/api-frame.html' },
        checks: { bundlerTimings: false },
      },
    },
  });
  return JSON.parse(await readFile(join(CHROME, 'manifest.json'), 'utf8')) as Manifest;
}

export async function buildExtension(): Promise<void> {
  const notices = new Notices();
  // Nothing is written until all the code has compiled, so a build that fails leaves the last good one in place.
  const contentScripts = new Map<string, string>();
  for (const [entry, bundle] of Object.entries(CONTENT_SCRIPTS)) {
    contentScripts.set(outputPath(entry), await bundle(entry, notices));
  }
  contentScripts.set('content/paused.js', pauseScript());
  const rebuildWorker = await bundleScript('src/rebuild/worker.ts', notices);
  const manifest = await buildPages(notices);
  manifest.content_scripts = sourceManifest.content_scripts.map((script) => ({
    ...script,
    js: script.js.map(outputPath),
  }));

  await mkdir(join(CHROME, 'content'));
  for (const [path, code] of contentScripts) await writeFile(join(CHROME, path), code);
  await writeFile(join(CHROME, 'panel/rebuild-worker.js'), rebuildWorker);
  await notices.writeTo(CHROME);
  await writeFile(join(CHROME, 'manifest.json'), JSON.stringify(manifest, null, 2));

  await rm(FIREFOX, { recursive: true, force: true });
  await cp(CHROME, FIREFOX, { recursive: true });
  await writeFile(join(FIREFOX, 'manifest.json'), JSON.stringify(forFirefox(manifest), null, 2));
}

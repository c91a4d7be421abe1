/**
 * Chromium gives out its software adapter, and most GPUs on Linux, only under `--enable-unsafe-webgpu`. That flag also
 * turns on APIs that users' Chrome lacks, so a page that needs one would pass here and break there. This turns them off.
 */
import type { Browser } from 'puppeteer-core';

/** The feature of Blink that holds the experimental methods and interfaces, such as `writeTimestamp`. */
export const EXPERIMENTAL_METHODS = 'WebGPUExperimentalFeatures';

export const NO_EXPERIMENTS_FLAGS = [
  `--disable-blink-features=${EXPERIMENTAL_METHODS}`,
  // An adapter's `chromium-experimental-…` features, and what the WGSL compiler accepts.
  '--disable-dawn-features=allow_unsafe_apis',
];

/** A secure context that needs no server. The request is answered before it reaches the network. */
const BLANK_PAGE = 'http://localhost/';

export interface AdapterFacts {
  isFallback: boolean;
  /** The names in `wgslLanguageFeatures` that the compiler refuses. */
  refusedWgsl: string[];
}

const ASK = `(async () => {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) return null;
  const device = await adapter.requestDevice();
  const refusals = [...navigator.gpu.wgslLanguageFeatures].map(async (name) => {
    device.pushErrorScope('validation');
    device.createShaderModule({ code: 'requires ' + name + ';' });
    return (await device.popErrorScope()) ? [name] : [];
  });
  return { isFallback: adapter.info.isFallbackAdapter, refusedWgsl: (await Promise.all(refusals)).flat() };
})()`;

/** Null if Chromium has no adapter. */
export async function askAdapter(browser: Browser): Promise<AdapterFacts | null> {
  const page = await browser.newPage();
  try {
    await page.setRequestInterception(true);
    page.on('request', (request) => void request.respond({ contentType: 'text/html', body: '' }).catch(() => null));
    await page.goto(BLANK_PAGE);
    return (await page.evaluate(ASK)) as AdapterFacts | null;
  } finally {
    await page.close();
  }
}

/**
 * Code for a document or worker, which takes `names` out of its `wgslLanguageFeatures`. No flag takes the experimental
 * ones off that list, so a page that rightly asks before it uses one would get a compilation error that no user gets.
 */
export function hideWgslFeatures(names: readonly string[]): string {
  if (names.length === 0) return '';
  return `(() => {
    if (!globalThis.WGSLLanguageFeatures) return;
    const { prototype } = WGSLLanguageFeatures;
    const shown = new Set(navigator.gpu.wgslLanguageFeatures);
    for (const name of ${JSON.stringify(names)}) shown.delete(name);
    for (const key of ['has', 'keys', 'values', 'entries', 'forEach', Symbol.iterator]) {
      prototype[key] = shown[key].bind(shown);
    }
    Object.defineProperty(prototype, 'size', { get: () => shown.size });
  })();\n`;
}

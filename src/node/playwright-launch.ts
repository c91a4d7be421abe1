/** Launch options with which a browser of Playwright's has WebGPU. It imports nothing of Playwright's. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { EXPERIMENTAL_METHODS } from './experimental';
import { findBrowser, MissingBrowserError } from './find-browser';
import { chromiumFlags, FIREFOX_PREFS, lacksGpu } from './launch';

/** The part of Playwright's `LaunchOptions` that bears on WebGPU, and two options of ours. */
export interface WebGpuLaunchOptions {
  args?: string[];
  channel?: string;
  executablePath?: string;
  /** Use Chromium's software adapter even where there is a GPU. On Linux without one, it is the default. */
  software?: boolean;
  /** Keep Chromium's experimental WebGPU methods, which users' Chrome lacks. */
  experimental?: boolean;
}

const SOFTWARE_ADAPTER = '--use-webgpu-adapter=swiftshader';
/** Chromium reads only the last of each of these, so two lists must become one. */
const LIST_FLAG = /^(--(?:en|dis)able-(?:blink-|dawn-)?features)=(.*)$/;
/** Playwright's screenshots rely on this feature, and our own list takes the place of Playwright's. */
const PLAYWRIGHT_FLAGS = ['--enable-features=CDPScreenshotNewSurface'];

/** Where two flags have the same name, the later one wins. Lists of features are joined. */
function mergeFlags(flags: string[]): string[] {
  const merged = new Map<string, string>();
  for (const flag of flags) {
    const [name = flag] = flag.split('=', 1);
    const lists = [merged.get(name), flag].map((each) => LIST_FLAG.exec(each ?? '')?.[2]);
    const features = new Set(lists.flatMap((list) => list?.split(',') ?? []));
    merged.set(name, features.size > 0 ? `${name}=${[...features].join(',')}` : flag);
  }
  return [...merged.values()];
}

/** Where the project's Playwright would have downloaded Chromium to. Null if the project has no Playwright. */
function ownChromiumPath(): string | null {
  const require = createRequire(join(process.cwd(), 'package.json'));
  for (const name of ['playwright-core', 'playwright', '@playwright/test']) {
    try {
      return (require(name) as { chromium: { executablePath(): string } }).chromium.executablePath();
    } catch {
      // A package manager may show the project only the one that it depends on itself.
    }
  }
  return null;
}

/** `playwright install --only-shell` downloads the headless shell alone, into a folder beside the browser's. */
function isDownloaded(path: string): boolean {
  return existsSync(path) || existsSync(path.replace(/chromium(-\d+)[/\\].*$/, 'chromium_headless_shell$1'));
}

/** Undefined leaves the choice to Playwright, which also says how to install a browser where there is none. */
function chooseChromium(ownPath: string | null): string | undefined {
  if (!process.env.WEBGPU_ERRORS_CHROMIUM && ownPath && isDownloaded(ownPath)) return undefined;
  try {
    return findBrowser('chromium');
  } catch (error) {
    if (error instanceof MissingBrowserError) return undefined;
    throw error;
  }
}

type Merged<Options> = Omit<Options, 'software' | 'experimental'> & { args: string[]; executablePath?: string };

/** `ownPath` gives the path of Playwright's own Chromium. Applying this twice changes nothing. */
export function forChromium<Options extends WebGpuLaunchOptions>(
  { software, experimental, ...options }: Options,
  ownPath: () => string | null,
): Merged<Options> {
  const { args = [], channel, executablePath } = options;
  if (!Array.isArray(args))
    throw new TypeError(`WebGPU Errors: "args" must be an array of flags, not ${String(args)}.`);
  const hasChosen = args.includes('--enable-gpu') || args.some((flag) => flag.startsWith('--use-webgpu-adapter='));
  const ours = chromiumFlags(software ?? (hasChosen ? args.includes(SOFTWARE_ADAPTER) : lacksGpu()), {
    experimental: true,
  });
  // Only the methods are turned off. Experimental WGSL would stay listed in `wgslLanguageFeatures`, and then be refused.
  const keepsMethods =
    experimental ?? args.some((flag) => /^--enable-blink-features=/.test(flag) && flag.includes(EXPERIMENTAL_METHODS));
  ours.push(`--${keepsMethods ? 'enable' : 'disable'}-blink-features=${EXPERIMENTAL_METHODS}`);
  const path = executablePath ?? (channel ? undefined : chooseChromium(ownPath()));
  return {
    ...options,
    args: mergeFlags([...PLAYWRIGHT_FLAGS, ...ours, ...args]),
    ...(path && { executablePath: path }),
  };
}

export function forFirefox<Options extends { firefoxUserPrefs?: object }>(options: Options): Options {
  return { ...options, firefoxUserPrefs: { ...FIREFOX_PREFS, ...options.firefoxUserPrefs } };
}

/**
 * Playwright's launch options for Chromium, with the flags that WebGPU needs added to your own. Where Playwright has not
 * downloaded its browser, they name an installed one.
 */
export function launchOptions<Options extends object = WebGpuLaunchOptions>(
  options?: Options & WebGpuLaunchOptions,
): Merged<Options> {
  return forChromium(options ?? ({} as Options), ownChromiumPath);
}

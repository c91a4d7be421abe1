import { existsSync } from 'node:fs';
import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core';
import { trustFlags, trustInFirefox, type LocalCertificate } from './certificates';
import { NO_EXPERIMENTS_FLAGS } from './experimental';
import { findBrowser, type BrowserName } from './find-browser';
import { stopListeningForWorkers } from './firefox-workers';

export interface BrowserOptions {
  browser: BrowserName;
  headless?: boolean;
  /** Use Chromium's software adapter even where there is a GPU. */
  software?: boolean;
  /** Keep Chromium's experimental WebGPU APIs, which users' Chrome lacks. */
  experimental?: boolean;
  /** Certificates to accept, whoever has signed them. In Firefox this needs `extensions`. */
  trusted?: readonly LocalCertificate[];
  /** Accept every certificate. */
  insecure?: boolean;
  /** Allow installing an extension and driving devtools. */
  extensions?: boolean;
  /** Keep Puppeteer's events about workers. In Firefox, `extensions` otherwise turns them off. */
  workerEvents?: boolean;
  args?: string[];
  /** More of Puppeteer's own options. Firefox's preferences are added to ours. */
  puppeteer?: Pick<LaunchOptions, 'extraPrefsFirefox' | 'networkEnabled' | 'userDataDir'>;
  /** The caller closes the browser on Ctrl-C and the like; otherwise it is killed and the process exits. */
  ownSignals?: boolean;
}

const QUIET_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
];

export const SOFTWARE_FLAGS = [
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

/** Headless Chromium leaves the GPU off unless asked, and on Linux reaches it for WebGPU only through Vulkan. */
const HARDWARE_FLAGS = [
  '--enable-gpu',
  ...(process.platform === 'linux' ? ['--enable-features=Vulkan', '--use-angle=vulkan'] : []),
];

/** Chromium loads the address bar's popups ahead of use, which is a third of its start-up. */
const HEADLESS_FLAGS = ['--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup'];

/** The device files of Mesa, NVIDIA and WSL. */
const LINUX_GPUS = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

/** Only on Linux can that be known without starting a browser. */
export const lacksGpu = (): boolean => process.platform === 'linux' && !LINUX_GPUS.some((path) => existsSync(path));

export function chromiumFlags(software: boolean, { experimental = false } = {}): string[] {
  return [
    '--enable-unsafe-webgpu',
    ...(experimental ? [] : NO_EXPERIMENTS_FLAGS),
    ...QUIET_FLAGS,
    ...(software ? SOFTWARE_FLAGS : HARDWARE_FLAGS),
    // Chromium refuses to start its sandbox as root.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
}

export const FIREFOX_PREFS = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
};

export async function launchBrowser(options: BrowserOptions): Promise<Browser> {
  const { browser, headless = true, software = false, extensions = false, args = [] } = options;
  const { experimental, trusted = [], insecure = false } = options;
  const specific: LaunchOptions =
    browser === 'chromium'
      ? {
          browser: 'chrome',
          pipe: true,
          enableExtensions: extensions,
          args: [
            ...chromiumFlags(software, { experimental }),
            ...(insecure ? ['--ignore-certificate-errors'] : trustFlags(trusted)),
            ...(headless ? HEADLESS_FLAGS : []),
            ...args,
          ],
        }
      : {
          browser: 'firefox',
          acceptInsecureCerts: insecure,
          extraPrefsFirefox: { ...FIREFOX_PREFS, ...options.puppeteer?.extraPrefsFirefox },
          args: [...(extensions ? ['--remote-allow-system-access'] : []), ...args],
        };
  const signals = options.ownSignals ? { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false } : {};
  const common = { executablePath: findBrowser(browser), headless, defaultViewport: null };
  const started = await puppeteer.launch({ ...common, ...signals, ...options.puppeteer, ...specific });
  try {
    if (browser === 'firefox' && extensions && !options.workerEvents) await stopListeningForWorkers(started);
    if (browser === 'firefox') for (const each of trusted) await trustInFirefox(started, each);
    return started;
  } catch (error) {
    await started.close();
    throw error;
  }
}

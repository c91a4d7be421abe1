import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { findBrowser, MissingBrowserError, type BrowserName } from './find-browser';

interface Need {
  debianPackage: string;
  /** What to tell someone who has to install it. */
  message: string;
}

const PACKAGES: Record<BrowserName, string> = { chromium: 'chromium', firefox: 'firefox-esr' };

const VULKAN_DRIVER: Need = {
  debianPackage: 'mesa-vulkan-drivers',
  message:
    'Firefox needs a Vulkan driver for WebGPU, and none was found.\n' +
    'Install one: sudo apt-get install mesa-vulkan-drivers (Debian, Ubuntu), or your distribution’s equivalent.',
};

/** Makes sure that the browsers can run WebGPU: installs what is missing as root on Debian, and else says what to do. */
export function ensureBrowsers(names: readonly BrowserName[]): void {
  const missing = needs(names);
  if (missing.length === 0) return;
  if (canInstall()) {
    const packages = missing.map((need) => need.debianPackage);
    console.error(`Installing ${packages.join(', ')}…`);
    // The update's result is ignored: one unreachable source fails it, though the others may have all that is needed.
    aptGet('update');
    aptGet('install', '--yes', ...packages);
  }
  const left = needs(names);
  if (left.length > 0) throw new Error(left.map((need) => need.message).join('\n\n'));
}

function needs(names: readonly BrowserName[]): Need[] {
  const browsers = names.flatMap((name) => {
    try {
      findBrowser(name);
      return [];
    } catch (error) {
      if (!(error instanceof MissingBrowserError)) throw error;
      return [{ debianPackage: PACKAGES[name], message: error.message }];
    }
  });
  return names.includes('firefox') && !hasVulkanDriver() ? [...browsers, VULKAN_DRIVER] : browsers;
}

/** Chromium brings its own software driver; Firefox on Linux uses the system's. */
function hasVulkanDriver(): boolean {
  const { platform, env } = process;
  if (platform !== 'linux' || env.VK_DRIVER_FILES || env.VK_ICD_FILENAMES) return true;
  const shared = (env.XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':');
  return [...shared, '/etc', '/run/opengl-driver/share']
    .map((folder) => `${folder}/vulkan/icd.d`)
    .some((folder) => existsSync(folder) && readdirSync(folder).length > 0);
}

/** Ubuntu's packages of both browsers only install snaps, which do not run in a container. */
function canInstall(): boolean {
  const release = '/etc/os-release';
  return process.getuid?.() === 0 && existsSync(release) && /^ID="?debian"?$/m.test(readFileSync(release, 'utf8'));
}

function aptGet(...args: string[]): void {
  spawnSync('apt-get', ['-q', '-o', 'DPkg::Lock::Timeout=120', ...args], {
    stdio: ['ignore', process.stderr, process.stderr],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}

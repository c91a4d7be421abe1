import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';
import which from 'which';

export const BROWSER_NAMES = ['chromium', 'firefox'] as const;

export type BrowserName = (typeof BROWSER_NAMES)[number];

export interface Host {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
}

interface Browser {
  title: string;
  /** Environment variables that name the executable; the first is this tool's own. */
  settings: [string, ...string[]];
  commands: string[];
  /** Under an Applications folder, and under a Program Files folder. */
  darwin: string[];
  win32: string[];
  install: { linux: string; darwin: string; win32: string };
}

const BROWSERS: Record<BrowserName, Browser> = {
  chromium: {
    title: 'Chromium or Chrome',
    settings: ['WEBGPU_ERRORS_CHROMIUM', 'CHROME_PATH'],
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'microsoft-edge'],
    darwin: ['Google Chrome', 'Chromium', 'Google Chrome Canary', 'Microsoft Edge'].map(
      (app) => `${app}.app/Contents/MacOS/${app}`,
    ),
    win32: [
      'Google/Chrome/Application/chrome.exe',
      'Chromium/Application/chrome.exe',
      'Google/Chrome SxS/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
    ],
    install: {
      linux: 'sudo apt-get install chromium (Debian), or get it from https://www.google.com/chrome/',
      darwin: 'brew install --cask google-chrome',
      win32: 'winget install Google.Chrome',
    },
  },
  firefox: {
    title: 'Firefox',
    settings: ['WEBGPU_ERRORS_FIREFOX', 'FIREFOX_PATH'],
    commands: ['firefox', 'firefox-esr', 'firefox-developer-edition', 'firefox-nightly'],
    darwin: ['Firefox', 'Firefox Developer Edition', 'Firefox Nightly'].map(
      (app) => `${app}.app/Contents/MacOS/firefox`,
    ),
    win32: ['Mozilla Firefox', 'Firefox Developer Edition', 'Firefox Nightly'].map((folder) => `${folder}/firefox.exe`),
    install: {
      linux: 'sudo apt-get install firefox-esr mesa-vulkan-drivers (Debian), or get it from https://www.firefox.com/',
      darwin: 'brew install --cask firefox',
      win32: 'winget install Mozilla.Firefox',
    },
  },
};

/** No setting names the browser and it is in none of the usual places, so installing it would help. */
export class MissingBrowserError extends Error {
  override name = 'MissingBrowserError';
}

/** Commands to look up on PATH, then whole paths, in the order of preference. */
export function browserCandidates(name: BrowserName, { platform, env }: Host): string[] {
  const browser = BROWSERS[name];
  if (platform === 'darwin') {
    const folders = ['/Applications', posix.join(env.HOME ?? homedir(), 'Applications')];
    return [...browser.commands, ...browser.darwin.flatMap((app) => folders.map((folder) => posix.join(folder, app)))];
  }
  if (platform === 'win32') {
    const folders = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].filter((each) => each !== undefined);
    return [...browser.commands, ...browser.win32.flatMap((app) => folders.map((folder) => win32.join(folder, app)))];
  }
  return browser.commands;
}

export function findBrowser(name: BrowserName, host: Host = process): string {
  const { title, settings, install } = BROWSERS[name];
  const executable = (command: string): string | null => which.sync(command, { nothrow: true, path: host.env.PATH });

  const setting = settings.find((variable) => host.env[variable]);
  if (setting) {
    const found = executable(host.env[setting] ?? '');
    if (!found) throw new Error(`${setting} is set to ${host.env[setting]}, which is not an executable file.`);
    return found;
  }
  for (const candidate of browserCandidates(name, host)) {
    const found = executable(candidate);
    if (found) return found;
  }
  const how = install[host.platform === 'darwin' || host.platform === 'win32' ? host.platform : 'linux'];
  throw new MissingBrowserError(
    `No ${title} was found.\nInstall it: ${how}\nOr set ${settings[0]} to the path of its executable.`,
  );
}

import which from 'which';

export type BrowserName = 'chromium' | 'firefox';

const COMMANDS: Record<BrowserName, string[]> = {
  chromium: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
  firefox: ['firefox', 'firefox-esr'],
};

export function findBrowser(name: BrowserName): string {
  const found = COMMANDS[name].map((command) => which.sync(command, { nothrow: true })).find(Boolean);
  if (!found) throw new Error(`No ${name} was found on PATH.`);
  return found;
}

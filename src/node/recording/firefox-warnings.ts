/** WebDriver BiDi passes on none of Firefox's own warnings, so they are read in the browser's window. */
import type { Browser } from 'puppeteer-core';
import { runInBrowserWindow } from '../firefox-chrome';
import type { BrowserWarning } from './browser-warnings';

const MAX_WARNINGS = 10_000;
const UNCAPTURED = 'Uncaptured WebGPU error: ';

/**
 * The browser must have been launched with `extensions: true`. Gives a function that stops and returns the warnings.
 */
export async function listenToFirefox(browser: Browser): Promise<() => Promise<BrowserWarning[]>> {
  await runInBrowserWindow(
    browser,
    `const warnings = [];
    const listener = {
      observe(message) {
        if (!(message instanceof Ci.nsIScriptError) || !(message.flags & message.warningFlag)) return;
        const { category, errorMessage: text, sourceName: url } = message;
        if (category !== 'content javascript' || !/WebGPU|\\bGPU[A-Z]/.test(text)) return;
        if (warnings.length < ${MAX_WARNINGS}) warnings.push({ text, url });
      },
    };
    Services.console.registerListener(listener);
    window.takeWebgpuWarnings = () => (Services.console.unregisterListener(listener), warnings);`,
  );
  return async () => {
    const warnings = await runInBrowserWindow<BrowserWarning[]>(browser, 'return window.takeWebgpuWarnings();');
    return warnings.map((warning) =>
      warning.text.startsWith(UNCAPTURED) ? { text: warning.text.slice(UNCAPTURED.length), uncaptured: true } : warning,
    );
  };
}

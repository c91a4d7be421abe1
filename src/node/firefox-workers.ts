import type { Browser } from 'puppeteer-core';
import { runInBrowserWindow } from './firefox-chrome';

const LISTENER = 'chrome://remote/content/shared/js-process-actors/WebDriverWorkerListenerActor.sys.mjs';

/**
 * Turns off WebDriver BiDi's listener for new workers, so Puppeteer hears of none. While Firefox 153 has that listener, a
 * worker can block for ever inside `new Worker`. To see it with no extension, drive a busy Firefox over BiDi and go on
 * starting a worker that starts another: about one in 60 never returns from the constructor.
 */
export async function stopListeningForWorkers(browser: Browser): Promise<void> {
  // A Firefox that lacks this module has no such listener to turn off.
  await runInBrowserWindow(
    browser,
    `let listener;
    try { listener = ChromeUtils.importESModule('${LISTENER}'); } catch {}
    listener?.unregisterWebDriverWorkerListenerActor?.();`,
  );
}

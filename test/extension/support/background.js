import { runInBrowserWindow } from '../../../src/node/firefox-chrome';

function inChromium(browser, id) {
  const target = () => browser.targets().find((each) => each.type() === 'service_worker' && each.url().includes(id));
  return {
    async running() {
      const session = await browser.target().createCDPSession();
      const { targetInfos } = await session.send('Target.getTargets');
      await session.detach();
      return targetInfos.some(({ type, url }) => type === 'service_worker' && url.includes(id));
    },
    async stop() {
      const [page] = await browser.pages();
      const session = await page.createCDPSession();
      await session.send('ServiceWorker.enable');
      await session.send('ServiceWorker.stopAllWorkers');
      await session.detach();
    },
    async badge() {
      const session = await target()?.createCDPSession();
      const answer = await session?.send('Runtime.evaluate', {
        expression: `chrome.tabs.query({ active: true }).then(([tab]) => chrome.action.getBadgeText({ tabId: tab.id }))`,
        awaitPromise: true,
      });
      await session?.detach();
      return answer?.result.value;
    },
  };
}

function inFirefox(browser, id) {
  const run = (script) =>
    runInBrowserWindow(browser, `const { extension } = WebExtensionPolicy.getByID('${id}'); ${script}`);
  return {
    running: () => run(`return extension.backgroundState !== 'stopped';`),
    stop: () =>
      run(`await extension.terminateBackground({ disableResetIdleForTest: true, ignoreDevToolsAttached: true });`),
    badge: () =>
      run(
        `return extension.apiManager.global.browserActionFor(extension).action.getProperty(gBrowser.selectedTab, 'badgeText');`,
      ),
  };
}

/** The extension's background, seen from the browser. `badge` is that of the tab in front. */
export const backgroundOf = (name, browser, id) => (name === 'chromium' ? inChromium : inFirefox)(browser, id);

import { writeFile } from 'node:fs/promises';
import { until } from '../../../src/node/devtools/until';
import { runInBrowserWindow } from '../../../src/node/firefox-chrome';

async function inChromium(browser, id) {
  const isOurs = (type, path) => (target) =>
    target.url().includes(`${id}/${path}`) && (!type || target.type() === type);
  const session = await (await browser.waitForTarget(isOurs('service_worker', ''))).createCDPSession();
  await session.send('Runtime.evaluate', { expression: 'chrome.action.openPopup()', awaitPromise: true });
  await session.detach();
  const page = await (await browser.waitForTarget(isOurs(null, 'panel/popup/'))).asPage();
  return {
    evaluate: (expression) => page.evaluate(expression),
    capture: () => page.screenshot(),
    close: () => page.close(),
  };
}

async function inFirefox(browser, id) {
  const run = (script) =>
    runInBrowserWindow(
      browser,
      `const { extension } = WebExtensionPolicy.getByID('${id}');
      const action = extension.apiManager.global.browserActionFor(extension);
      const popup = document.querySelector('.webextension-popup-browser:not(.webextension-preload-browser)');
      ${script}`,
    );
  await run(`await action.openPopup(window, true);`);
  await until('the popup', () => run(`return popup?.currentURI?.scheme === 'moz-extension';`));
  return {
    evaluate(expression) {
      const code = `sendAsyncMessage('popup-answer', Cu.evalInSandbox(${JSON.stringify(expression)},
        Cu.Sandbox(content, { sandboxPrototype: content, wantXrays: false })))`;
      return run(`return await new Promise((resolve) => {
        const { messageManager } = popup;
        messageManager.addMessageListener('popup-answer', function listener({ data }) {
          messageManager.removeMessageListener('popup-answer', listener);
          resolve(data);
        });
        messageManager.loadFrameScript(${JSON.stringify(`data:,${encodeURIComponent(code)}`)}, false);
      });`);
    },
    async capture() {
      const base64 = await run(`
        const bitmap = await popup.browsingContext.currentWindowGlobal.drawSnapshot(null, 1, 'white');
        const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
        canvas.getContext('2d').drawImage(bitmap, 0, 0);
        return (await (await canvas.convertToBlob()).bytes()).toBase64();`);
      return Buffer.from(base64, 'base64');
    },
    async close() {
      await run(`popup?.closest('panel').hidePopup();`);
      await until('the popup to close', () => run(`return !popup;`));
    },
  };
}

/** Opens the real popup of the toolbar icon, on the tab in front. */
export async function openPopup(name, browser, id) {
  const { evaluate, capture, close } = await (name === 'chromium' ? inChromium : inFirefox)(browser, id);
  const click = (selector) =>
    until(`${selector} in the popup`, () =>
      evaluate(`((element) => (element?.click(), Boolean(element)))(document.querySelector('${selector}'))`),
    );
  return {
    text: () => evaluate(`document.body?.textContent ?? ''`),
    isOff: () => evaluate(`document.querySelector('input')?.checked ?? null`),
    flip: () => click('input'),
    reload: () => click('button'),
    screenshot: async (path) => writeFile(path, await capture()),
    close,
  };
}

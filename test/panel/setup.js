import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { DEVTOOLS_PORT } from '../../src/protocol/routes';
import { collectFaults } from '../extension/support/faults';
import { launchWithExtension, openPanel } from '../support/extension';
import { serve } from '../support/server';
import { panelUi } from './ui';

/** One line, so that line 2 of a script is the first of the test's own. */
export const PRELUDE =
  `const device = await (await navigator.gpu.requestAdapter()).requestDevice({ label: 'main' }); ` +
  `const bad = (label) => ({ label, size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.INDEX });`;

export const html = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

/** Runs in the panel. The background tells this port of each page right after the panel's own, and of each fault. */
function listenForPages(name) {
  const { chrome } = window;
  const port = chrome.runtime.connect({ name });
  port.onMessage.addListener(({ type, document }) => type === 'page' && (window.heardOf = document.url));
  window.faulty = [];
  port.onMessage.addListener(({ type, text }) => {
    if (type === 'update' && text.includes('"faults":')) window.faulty.push(JSON.parse(text).source);
  });
  port.postMessage({ type: 'hello', tabId: chrome.devtools.inspectedWindow.tabId, role: 'panel', settings: null });
}

/** One browser, with the panel open on one tab, for all the tests of a `describe`. */
export function usePanel(name, devtoolsOptions) {
  let pages = 0;
  let stopCollecting;
  const tab = {
    /** Serves `code` as app.js of a new page, and gives that page's URL. */
    publish(code) {
      const folder = `/page-${++pages}/`;
      tab.server.routes[folder] = html('app.js');
      tab.server.routes[`${folder}app.js`] = PRELUDE + code;
      return tab.server.origin + folder;
    },
    /** Until the panel has heard of the new page, it shows the rows of the old one. */
    async goto(url) {
      await tab.page.goto(url);
      await expect.poll(() => tab.devtools.evaluate('window.heardOf')).toBe(url);
    },
    visit: (code) => tab.goto(tab.publish(code)),
    /** As a user does it, in the debugger. */
    async resume() {
      await tab.devtools.showDebugger();
      await tab.devtools.resume();
      await tab.devtools.showPanel();
    },
    /** For the last test. The panel can tell of no more faults then. */
    async closeDevtools() {
      stopCollecting();
      await tab.devtools.close();
    },
    /** Flips a checkbox now, and back when the test is over. */
    async flip(label) {
      await tab.ui.tick(label);
      onTestFinished(() => tab.ui.tick(label));
    },
  };

  beforeAll(async () => {
    tab.server = await serve();
    tab.browser = await launchWithExtension(name);
    Object.assign(tab, await openPanel(tab.browser, devtoolsOptions));
    tab.ui = panelUi(tab.devtools);
    await tab.devtools.evaluate(listenForPages, DEVTOOLS_PORT);
    stopCollecting = collectFaults(() => tab.devtools.evaluate('window.faulty.splice(0)'));
    await tab.devtools.dock('bottom', 560);
  });

  afterAll(async () => {
    stopCollecting?.();
    await tab.browser?.close();
    await tab.server?.close();
  });

  return tab;
}

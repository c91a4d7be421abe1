import type { Page } from 'puppeteer-core';
import { runInBrowserWindow } from '../firefox-chrome';
import { PANEL_TITLE, type Driver, type PausedFrame } from './types';
import { until } from './until';

/** These names are in scope of each script below. `contextId` is how WebDriver BiDi knows the tab. */
const prelude = (contextId: string): string => `
  const { require } = ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs');
  const { gDevTools } = require('devtools/client/framework/devtools');
  const { NavigableManager } = ChromeUtils.importESModule('chrome://remote/content/shared/NavigableManager.sys.mjs');
  const { embedderElement } = NavigableManager.getBrowsingContextById(${JSON.stringify(contextId)});
  const { gBrowser } = embedderElement.ownerDocument.defaultView;
  const tab = gBrowser.getTabForBrowser(embedderElement);
  const toolbox = gDevTools.getToolboxForTab(tab);
  const tool = () => toolbox.getAdditionalTools().find(({ label }) => label === ${JSON.stringify(PANEL_TITLE)});
  const panel = () =>
    toolbox.doc.getElementById('toolbox-panel-iframe-' + tool()?.id)?.contentDocument?.getElementById('webext-panels-browser');
  const paused = () => {
    const { _selectors: select, _store: { getState: state } } = toolbox.getPanel('jsdebugger');
    const thread = select.getAllThreads(state()).find(({ actor }) => select.getIsPaused(state(), actor))?.actor;
    const frames = thread && select.getFrames(state(), thread);
    return frames?.length ? { thread, frames, front: toolbox.commands.client.getFrontByID(thread) } : null;
  };
`;

/** A frame script, which runs in the panel's process and answers through the message manager. */
const panelScript = (expression: string, reply: string): string => `
  (async () => {
    const sandbox = Cu.Sandbox(content, { sandboxPrototype: content, wantXrays: false });
    return await Cu.evalInSandbox(${JSON.stringify(expression)}, sandbox);
  })().then(
    (text) => sendAsyncMessage('${reply}', { text }),
    (error) => sendAsyncMessage('${reply}', { error: String(error) }),
  );
`;

let lastReply = 0;

export async function driveFirefox(page: Page, loadDebugger: boolean): Promise<Driver> {
  const scope = prelude((page.mainFrame() as unknown as { _id: string })._id);
  const run = <T>(script: string): Promise<T> => runInBrowserWindow(page.browser(), scope + script);

  await run(`
    gBrowser.selectedTab = tab;
    const opened = await gDevTools.showToolboxForTab(tab, { toolId: 'webconsole' });
    if (${loadDebugger}) await opened.loadTool('jsdebugger');`);

  function evaluateInPanel(expression: string): Promise<string> {
    const reply = `webgpu-errors:reply-${++lastReply}`;
    const url = `data:text/javascript;charset=utf-8,${encodeURIComponent(panelScript(expression, reply))}`;
    return run(`
      const manager = panel()?.messageManager;
      if (!manager) throw new Error('The panel has not been shown.');
      const { text, error } = await new Promise((resolve) => {
        manager.addMessageListener('${reply}', function listener({ data }) {
          manager.removeMessageListener('${reply}', listener);
          resolve(data);
        });
        manager.loadFrameScript(${JSON.stringify(url)}, false);
      });
      if (error) throw new Error(error);
      return text;`);
  }

  const leavePause = (method: string): Promise<void> =>
    run(`
      const pause = paused();
      if (!pause) throw new Error('Nothing is paused.');
      await pause.front.${method}();
      // Polled, since the debugger does not notify its subscribers while its tab is hidden.
      while (paused()?.frames === pause.frames) await new Promise((resolve) => setTimeout(resolve, 10));`);

  return {
    async showPanel() {
      await until(`the ${PANEL_TITLE} panel`, () => run(`return !!tool();`));
      await run(`gBrowser.selectedTab = tab; await toolbox.selectTool(tool().id);`);
      await until('the panel to load', () =>
        run(`return panel()?.currentURI?.scheme === 'moz-extension' && !panel().webProgress.isLoadingDocument;`),
      );
    },

    showDebugger: () => run(`await toolbox.selectTool('jsdebugger');`),

    evaluateInPanel,

    async capture() {
      const base64 = await run<string>(`
        gBrowser.selectedTab = tab;
        const { embedderElement: host, topChromeWindow } = toolbox.win.browsingContext;
        const { currentWindowGlobal } = topChromeWindow.browsingContext;
        const bitmap = await currentWindowGlobal.drawSnapshot(host.getBoundingClientRect(), 1, 'white');
        const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
        canvas.getContext('2d').drawImage(bitmap, 0, 0);
        return (await (await canvas.convertToBlob()).bytes()).toBase64();`);
      return Buffer.from(base64, 'base64');
    },

    setTheme: (theme) => run(`Services.prefs.setCharPref('devtools.theme', '${theme}');`),

    dock: (side, size) =>
      run(`
        if (toolbox.hostType !== '${side}') await toolbox.switchHost('${side}');
        toolbox.win.browsingContext.embedderElement.style.${side === 'right' ? 'width' : 'height'} = '${size}px';`),

    pausedStack: () =>
      run<PausedFrame[] | null>(`
        return paused()?.frames.filter((frame) => frame.state === 'on-stack' && !frame.asyncCause).map((frame) => {
          const { source, line, column } = frame.generatedLocation ?? frame.location;
          return { function: frame.displayName ?? '', url: source.url ?? '', line, column: column + 1 };
        }) ?? null;`),

    evaluateInFrame: (index, expression) =>
      run(`
        const pause = paused();
        if (!pause?.frames[${index}]) throw new Error('No frame ${index} is paused.');
        const { result, exceptionMessage } = await toolbox.commands.scriptCommand.execute(${JSON.stringify(expression)}, {
          frameActor: pause.frames[${index}].id,
          selectedTargetFront: pause.front.targetFront,
        });
        if (exceptionMessage) throw new Error(exceptionMessage);
        return typeof result === 'string' ? result : result.string();`),

    resume: () => leavePause('resume'),

    step: (direction) => leavePause(direction === 'into' ? 'stepIn' : 'stepOut'),

    shownLine: () =>
      run(`
        const pause = paused();
        const { _selectors: select, _store: { getState: state } } = toolbox.getPanel('jsdebugger');
        const shown = pause && select.getSelectedFrame(state())?.location;
        return shown ? String(shown.source.url).split('/').at(-1) + ':' + shown.line : null;`),

    configureDebugger: ({ pauseOnExceptions, pauseOnDebuggerStatement }) =>
      run(`
        const { _actions: actions } = toolbox.getPanel('jsdebugger');
        await actions.pauseOnExceptions(${pauseOnExceptions !== 'none'}, ${pauseOnExceptions === 'all'});
        await actions.pauseOnDebuggerStatement(${pauseOnDebuggerStatement});`),

    async setIgnored(url, ignored) {
      await until(`the debugger to list ${url}`, () =>
        run(`
          const { _actions: actions, _selectors: select, _store: { getState: state } } = toolbox.getPanel('jsdebugger');
          const source = select.getSourceByURL(state(), ${JSON.stringify(url)});
          if (source) await actions.toggleBlackBox(source, ${ignored});
          return !!source;`),
      );
    },

    consoleRows: () =>
      run(`
        const { hud } = await toolbox.selectTool('webconsole');
        return [...hud.ui.outputNode.querySelectorAll('.message:is(.warn, .error)')].map((row) => ({
          text: row.querySelector('.message-body').textContent,
          link: row.querySelector('.message-location')?.textContent ?? '',
        }));`),

    async close() {
      if (!page.isClosed()) await run(`await toolbox?.destroy();`);
    },
  };
}

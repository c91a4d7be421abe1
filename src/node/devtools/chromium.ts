import type { BoundingBox, Frame, Page } from 'puppeteer-core';
import { PANEL_TITLE, type Driver, type PausedFrame } from './types';
import { TIMEOUT_MS, until } from './until';

/** Chromium's devtools are a web page whose modules can be imported. These names are in scope of each script below. */
const PRELUDE = `
  const [UI, SDK, Common] = await Promise.all(
    ['./ui/legacy/legacy.js', './core/sdk/sdk.js', './core/common/common.js'].map((url) => import(url)),
  );
  const view = () => UI.InspectorView.InspectorView.instance();
  const setting = (name) => Common.Settings.Settings.instance().moduleSetting(name);
  const debuggers = () => SDK.TargetManager.TargetManager.instance().models(SDK.DebuggerModel.DebuggerModel);
  const paused = () => debuggers().find((model) => model.isPaused());
`;

/** Commands are answered in order, so the page has followed all earlier ones once this one is back. */
const AWAIT_ANSWERS = `await Promise.all(debuggers().map((model) => model.target().runtimeAgent().invoke_getIsolateId()));`;

/** By default Puppeteer polls on animation frames, which a hidden page does not get. */
const POLL = { polling: 50, timeout: TIMEOUT_MS };

export async function driveChromium(page: Page): Promise<Driver> {
  const frontend = await page.openDevTools();
  const run = <T>(script: string): Promise<T> =>
    frontend.evaluate(`(async () => {${PRELUDE}${script}})()`) as Promise<T>;

  // Asking for the front end's singletons before it has drawn itself would create them half-configured.
  await frontend.waitForFunction(`!!document.querySelector('.root-view .tabbed-pane')`, POLL);
  await until('the debugger to attach', () => run(`return debuggers().some((model) => model.debuggerEnabled());`));
  await run(AWAIT_ANSWERS);

  const leavePause = (method: string): Promise<void> =>
    run(`
      const model = paused();
      if (!model) throw new Error('Nothing is paused.');
      const left = [model.once(SDK.DebuggerModel.Events.DebuggerResumed), model.once(SDK.DebuggerModel.Events.DebuggerPaused)];
      model.${method}();
      await Promise.race(left);`);

  const panel = (): Frame | undefined => frontend.frames().find((frame) => frame.url().endsWith('/panel/index.html'));

  return {
    async showPanel() {
      const id = await until(`the ${PANEL_TITLE} panel`, () =>
        run<string | undefined>(`
          const title = ${JSON.stringify(PANEL_TITLE.replaceAll(' ', ''))};
          return view().tabbedPane.tabIds().find((id) => id.endsWith(title));`),
      );
      await run(`await view().showPanel(${JSON.stringify(id)});`);
      const frame = await until('the frame of the panel', panel);
      await frame.waitForFunction(`document.readyState === 'complete'`, POLL);
    },

    showDebugger: () => run(`await view().showPanel('sources');`),

    async evaluateInPanel(expression) {
      const frame = panel();
      if (!frame) throw new Error('The panel has not been shown.');
      return (await frame.evaluate(expression)) as string;
    },

    async capture() {
      // Docked devtools span the whole window, with a hole where the page shows.
      const clip = await run<BoundingBox>(`return view().element.getBoundingClientRect().toJSON();`);
      // A screenshot waits for the front end's next frame, and a change in our panel alone does not cause one.
      await run(
        `window.repaint = document.body.animate({ opacity: [1, 0.999] }, { duration: 100, iterations: Infinity });`,
      );
      return frontend.screenshot({ clip, captureBeyondViewport: false }).finally(() => run(`repaint.cancel();`));
    },

    setTheme: (theme) => run(`setting('ui-theme').set('${theme === 'dark' ? 'dark' : 'default'}');`),

    async dock(side, size) {
      await run(`UI.DockController.DockController.instance().setDockSide('${side}');`);
      await until(`devtools to dock at the ${side}`, () =>
        run(`
          const split = view().ownerSplit();
          if (split.isVertical() !== ${side === 'right'}) return false;
          split.setSidebarSize(${size});
          return true;`),
      );
    },

    pausedStack: () =>
      run<PausedFrame[] | null>(`
        return paused()?.debuggerPausedDetails().callFrames.map((frame) => ({
          function: frame.functionName,
          url: frame.script.sourceURL,
          line: frame.location().lineNumber + 1,
          column: frame.location().columnNumber + 1,
        })) ?? null;`),

    evaluateInFrame: (index, expression) =>
      run(`
        const frame = paused()?.debuggerPausedDetails().callFrames[${index}];
        if (!frame) throw new Error('No frame ${index} is paused.');
        const result = await frame.evaluate({ expression: ${JSON.stringify(expression)}, returnByValue: true, silent: true });
        if (result.error || result.exceptionDetails) throw new Error(result.error ?? result.object.description);
        return result.object.value;`),

    resume: () => leavePause('resume'),

    step: (direction) => leavePause(direction === 'into' ? 'stepInto' : 'stepOut'),

    shownLine: () =>
      run(`
        const { DebuggableFrameFlavor } = (await import('./models/stack_trace/stack_trace.js')).StackTrace;
        const frame = paused() && UI.Context.Context.instance().flavor(DebuggableFrameFlavor)?.frame;
        return frame ? (frame.uiSourceCode?.url() ?? frame.url).split('/').at(-1) + ':' + (frame.line + 1) : null;`),

    configureDebugger: ({ pauseOnExceptions, pauseOnDebuggerStatement }) =>
      run(`
        setting('pause-on-uncaught-exception').set(${pauseOnExceptions !== 'none'});
        setting('pause-on-caught-exception').set(${pauseOnExceptions === 'all'});
        setting('breakpoints-active').set(${pauseOnDebuggerStatement});
        ${AWAIT_ANSWERS}`),

    setIgnored: (url, ignored) =>
      run(`
        const { IgnoreListManager } = (await import('./models/workspace/workspace.js')).IgnoreListManager;
        IgnoreListManager.instance().${ignored ? 'ignoreListURL' : 'unIgnoreListURL'}(${JSON.stringify(url)});
        ${AWAIT_ANSWERS}`),

    consoleRows: () =>
      run(`
        await view().showPanel('console');
        const list = (await import('./panels/console/console.js')).ConsoleView.ConsoleView.instance();
        const rows = Array.from({ length: list.itemCount() }, (_, index) => list.itemElement(index));
        return rows
          .filter((row) => ['warning', 'error'].includes(row.consoleMessage().level))
          .map((row) => ({
            text: row.consoleMessage().messageText,
            link: row.element().querySelector('.console-message-anchor')?.deepTextContent().trim() ?? '',
          }));`),

    async close() {
      // Chromium closes devtools by itself when an extension that has a panel in them is removed.
      await frontend.close().catch(() => until('devtools to close', () => frontend.isClosed()));
    },
  };
}

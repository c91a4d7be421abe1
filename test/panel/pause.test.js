import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { PAUSE_URL } from '../../src/instrument/platform/own-urls';
import { HOOK_URL, RECORDER_URL } from '../../src/page/hook/script-urls';
import { BROWSERS } from '../support/browsers';
import { openDevtools, openPanel } from '../support/extension';
import { SCENE } from '../support/scene';
import { usePanel } from './setup';
import { panelUi } from './ui';

const ON_DEMAND = `
  function make(descriptor) {
    return device.createBuffer(descriptor);
  }
  window.run = (label) => setTimeout(() => {
    make({ label: 'good', size: 4, usage: GPUBufferUsage.INDEX });
    make(bad(label));
    window.done = (window.done ?? 0) + 1;
  });`;

const EVERY_FRAME = `
  const buffer = device.createBuffer({ size: 8, usage: GPUBufferUsage.COPY_DST });
  const clear = (encoder, size) => encoder.clearBuffer(buffer, 0, size);
  window.frame = 0;
  setInterval(() => {
    window.frame++;
    const encoder = device.createCommandEncoder();
    for (const size of [4, 64, 8]) clear(encoder, size);
    device.queue.submit([encoder.finish()]);
  }, 30);`;

const BROWSER_TOOLS = `
  const buffer = device.createBuffer({ size: 8, usage: GPUBufferUsage.COPY_DST });
  const programs = {
    step() { debugger;
      navigator.gpu.requestAdapter();
      device.createSampler();
      device.createCommandEncoder().clearBuffer(buffer);
      return 8;
    },
    throws() { try { device.createBuffer(); } catch {} },
    async rejects() { try { await buffer.mapAsync(GPUMapMode.READ); } catch {} },
    encodes() {
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(buffer, 0, 64);
      device.queue.submit([encoder.finish()]);
    },
  };
  window.run = (name) => setTimeout(async () => { await programs[name](); fetch('/ended?' + name); });`;

describe.each(BROWSERS)('pausing from the panel in %s', (name) => {
  const tab = usePanel(name);
  const banner = () => tab.ui.sees('.notices');
  const shownLine = () => expect.poll(() => tab.devtools.shownLine());

  /** Waits for the debugger, and gives the page's own innermost frame. A pause brings up the debugger's tab. */
  async function stop() {
    const stack = await tab.devtools.waitForPause();
    const index = stack.findIndex(({ url }) => url.endsWith('/app.js'));
    await tab.devtools.showPanel();
    return { line: stack[index]?.line, read: (expression) => tab.devtools.evaluateInFrame(index, expression) };
  }

  async function run(label) {
    await tab.page.waitForFunction('window.run');
    await tab.page.evaluate((text) => void window.run(text), label);
  }

  afterEach(async () => {
    await tab.ui.choose('Pause', 'off');
    if (await tab.devtools.pausedStack()) await tab.resume();
  });

  it('shows the whole problem while the page is paused in a few lines, and then the verdict of the page', async () => {
    await tab.ui.choose('Pause', 'first error');
    await tab.visit(ON_DEMAND);
    await run('first');
    expect((await stop()).line).toBe(3);
    await banner().toMatch(/Paused in createBuffer app\.js:3.*usage/i);
    await tab.ui.sees('.detail').toMatch(/MAP_READ \| INDEX/);
    await tab.ui.sees('.detail .source-lines').toContain('return device.createBuffer(descriptor);');
    const whilePaused = [await tab.ui.outline(), await tab.ui.text('.detail .message')];

    await tab.devtools.showDebugger();
    await shownLine().toMatch(/^paused\.js:(3|10)$/);
    await tab.devtools.step('out');
    await shownLine().toMatch(/^app\.js:[34]$/);
    await tab.resume();
    await banner().toMatch(/Resumed after a pause in createBuffer app\.js:3.*usage/i);
    await tab.ui.sees('.detail').toMatch(/^(?![^]*panel's own device)[^]*MAP_READ \| INDEX/);
    expect([await tab.ui.outline(), await tab.ui.text('.detail .message')]).toEqual(whilePaused);

    await tab.page.evaluate(() => void setInterval(() => window.run('again'), 50));
    await tab.page.waitForFunction('window.done > 3');
    await tab.ui.press('Re-arm');
    expect(await (await stop()).read('descriptor.label')).toBe('again');
  });

  it('names the failing command during a pause in the submit, and saves it as a reproduction', async () => {
    await tab.ui.choose('Pause', 'first error');
    await tab.visit(EVERY_FRAME);
    expect((await stop()).line).toBe(9);
    await banner().toMatch(/Paused in submit app\.js:9.*The call that failed is clearBuffer app\.js:3.*64/);
    await tab.devtools.evaluate(() => {
      addEventListener('click', (event) => event.target.download && event.preventDefault());
      const create = URL.createObjectURL;
      URL.createObjectURL = (blob) => create((window.saved = blob));
    });
    const saved = async () => {
      await tab.devtools.evaluate('window.saved = null');
      await tab.ui.press('Save as reproduction');
      await expect.poll(() => tab.devtools.evaluate('window.saved?.type')).toBe('text/html');
      return (await tab.devtools.evaluate('window.saved.text()')).match(/clearBuffer.*/g);
    };
    expect(await saved()).toEqual(['clearBuffer(buffer, 0, 64);']);

    await tab.resume();
    await tab.ui.sees('.detail').not.toContain("panel's own device");
    await tab.ui.pick('clearBuffer');
    expect(await saved()).toEqual(['clearBuffer(buffer, 0, 64);']);

    // By now the command is known.
    await tab.ui.press('Re-arm');
    const { line, read } = await stop();
    expect([line, await read('size')]).toEqual([3, 64]);
    await banner().toMatch(/Paused in clearBuffer app\.js:3.*64/);
  });

  it('says that the message must wait where the call cannot be rebuilt, and why', async () => {
    await tab.ui.choose('Pause', 'first error');
    await tab.visit(`
      setTimeout(() => device.createTexture({ size: [8192, 8192, 8], format: 'rgba32float', mipLevelCount: 99, usage: 4 }), 100);`);
    await stop();
    // Firefox's own answer can arrive during the pause.
    await banner().toMatch(/must wait until you resume, since its resources would take more than 1 GiB|mip level/);
  });

  it('claims no pause when its script is ignored, and tries again', async () => {
    await tab.visit(ON_DEMAND);
    await tab.page.waitForFunction('window.run');
    await tab.devtools.setIgnored(PAUSE_URL, true);
    await tab.devtools.evaluate(() => {
      window.claims = [];
      const note = () => window.claims.push(...(document.body.textContent.match(/Paused in|Resumed/g) ?? []));
      new MutationObserver(note).observe(document.body, { subtree: true, childList: true, characterData: true });
    });
    await tab.ui.choose('Pause', 'first error');
    await tab.page.evaluate(() => void setInterval(() => window.run('again'), 50));
    await banner().toMatch(/^The debugger did not stop in createBuffer app\.js:3 .*paused\.js.*usage/i);
    expect(await tab.devtools.evaluate('window.claims')).toEqual([]);

    await tab.devtools.setIgnored(PAUSE_URL, false);
    await tab.ui.press('Try again');
    await stop();
    await banner().toMatch(/^Paused in createBuffer/);
  });

  it('stops on the failing pass through a shared helper at "Pause here next time", and only once', async () => {
    await tab.visit(EVERY_FRAME);
    await tab.ui.press('Pause here next time', '.row-actions');
    const { line, read } = await stop();
    expect([line, await read('size')]).toEqual([3, 64]);
    await banner().toContain('Paused in clearBuffer app.js:3');
    await banner().not.toContain('Waiting to pause');
    const frame = await read('window.frame');
    await tab.resume();
    await tab.page.waitForFunction(`window.frame > ${frame + 5}`, { polling: 50 });
    expect(await tab.devtools.pausedStack()).toBeNull();
  });

  it('stops at the one draw of a line that leaves nothing, also after a reload', async () => {
    await tab.visit(`${SCENE}
      const mesh = (pass, first) => pass.draw(3, 1, first);
      loop((pass) => { for (const first of [0, 3, 0]) mesh(pass, first); });`);
    await tab.ui.press('Why is nothing drawn?', '.toolbar');
    await tab.ui.sees('.problem .tag').toBe('culled');
    for (const button of ['Pause here next time', 'Reload and pause here']) {
      await tab.ui.press(button, '.row-actions');
      const { line, read } = await stop();
      expect([line, await read('first')]).toEqual([2, 3]);
      await tab.resume();
    }
    await tab.visit('');
  });

  it('does not call a call with advice failing while it waits for it', async () => {
    await tab.visit(`${SCENE} frame((pass) => pass.draw(3, 0.5));`);
    await tab.ui.press('Pause here next time', '.row-actions');
    await banner().toContain('Waiting to pause at the next draw like this one.');
    await tab.ui.press('Cancel');
  });

  it('stops at an error of start-up at "Reload and pause here"', async () => {
    await tab.visit(`${ON_DEMAND} run('start-up');`);
    await tab.ui.pick('"start-up"');
    await tab.ui.press('Reload and pause here', '.detail');
    const { line, read } = await stop();
    expect([line, await read('descriptor.label')]).toEqual([3, 'start-up']);
    await banner().toContain('Paused in createBuffer');
    expect(await tab.ui.text('.notices')).toMatch(/usage/i);
    await tab.ui.sees('.detail').toMatch(/MAP_READ \| INDEX/);
  });

  it('stops in the first frame of the reloaded page when the error comes every frame', async () => {
    await tab.visit(EVERY_FRAME.replace('30)', '1)'));
    await tab.page.waitForFunction('window.frame > 3', { polling: 50 });
    await tab.ui.press('Reload and pause here', '.row-actions');
    const { read } = await stop();
    expect([await read('window.frame'), await read('size')]).toEqual([1, 64]);
    await tab.ui.sees('.detail .message').toContain('64');
    await tab.resume();
    await tab.visit('');
  });

  it('lets a waiting breakpoint be cancelled', async () => {
    await tab.visit(`${ON_DEMAND} run('once');`);
    await tab.ui.sees('.labels').toBe('"once"');
    await tab.ui.press('Pause here next time', '.row-actions');
    await banner().toContain('Waiting to pause at the next failing createBuffer');
    await tab.ui.press('Cancel');
    await tab.page.reload();
    await tab.page.waitForFunction('window.done', { polling: 50 });
    await banner().toBe('');
  });

  it('marks a pause that comes after the call, and offers to stop in the call', async () => {
    await tab.ui.choose('Pause', 'every new error');
    await tab.visit(`
      const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ });
      setTimeout(() => { buffer.mapAsync(GPUMapMode.READ).catch(() => {}); buffer.unmap(); }, 100);`);
    await stop();
    await banner().toMatch(/Paused after mapAsync app\.js:3.*Pause here next time/);
  });

  it("leaves stepping, pausing on exceptions and the Console to the page's own code", async () => {
    await tab.visit(BROWSER_TOOLS);
    await tab.page.waitForFunction('window.run');
    const { devtools } = tab;
    const options = { pauseOnExceptions: 'none', pauseOnDebuggerStatement: true };
    await devtools.showDebugger();
    // Firefox follows no ignore list by itself. The user ignores these two once.
    const ignored = name === 'firefox' ? [RECORDER_URL, HOOK_URL] : [];
    for (const url of ignored) await devtools.setIgnored(url, true);
    onTestFinished(async () => {
      await devtools.configureDebugger(options);
      for (const url of ignored) await devtools.setIgnored(url, false);
      await devtools.showPanel();
    });

    await run('step');
    const stepped = [];
    while ((await devtools.waitForPause())[0].line !== 8 && stepped.length < 20) {
      stepped.push(...(await devtools.pausedStack()).filter(({ url }) => !url.endsWith('/app.js')));
      await devtools.step('into');
    }
    await devtools.resume();
    expect(stepped).toEqual([]);

    /** The page's line at each pause, until the program has ended. */
    const pausesIn = async (program) => {
      await run(program);
      const lines = [];
      for (let stack; ; await devtools.resume()) {
        await expect.poll(async () => (stack = await devtools.pausedStack()) ?? (await ended(program))).toBeTruthy();
        if (!stack) return lines;
        lines.push(stack.find(({ url }) => url.endsWith('/app.js'))?.line);
      }
    };
    const ended = async (program) => tab.server.ended.includes(program);
    tab.server.ended = [];
    tab.server.routes['/ended'] = ({ url }, response) => response.end(String(tab.server.ended.push(url.split('?')[1])));
    await devtools.configureDebugger({ ...options, pauseOnExceptions: 'all' });
    expect(await pausesIn('throws')).toEqual([10]);
    // Natively, Firefox pauses where an await throws, and Chromium does not.
    expect(await pausesIn('rejects')).toEqual(name === 'firefox' ? [11] : []);
    expect(await pausesIn('encodes')).toEqual([]);

    const warnings = async () =>
      (await devtools.consoleRows()).filter(({ text }) => /64|nvalid/.test(text) && !/usage/i.test(text));
    const leads = async () => (await warnings()).map(({ text, link }) => link || /app\.js:\d+/.exec(text)[0]);
    // Firefox has the same message for the submit, and prints each only once.
    await expect.poll(leads).toEqual(name === 'firefox' ? ['app.js:14'] : ['app.js:14', 'app.js:15']);
    expect((await devtools.consoleRows()).filter(({ text }) => /source ?map/i.test(text))).toEqual([]);
  });

  it('pauses a worker, or in Firefox says that this takes the Debugger tab', async () => {
    await tab.ui.choose('Pause', 'first error');
    const { page, devtools, close } = await openPanel(tab.browser, { canPause: false });
    onTestFinished(close);
    const ui = panelUi(devtools);
    tab.server.routes['/worker.js'] = `importScripts('/dist/standalone/webgpu-errors.js');
      navigator.gpu.requestAdapter().then((adapter) => adapter.requestDevice()).then((device) =>
        setInterval(() => device.createSampler({ maxAnisotropy: 2 }), 50));`;
    await page.goto(tab.publish(`new Worker('/worker.js');`));
    if (name === 'firefox') {
      await ui
        .sees('.notices')
        .toMatch(/The debugger did not stop .* createSampler worker\.js:3.*Debugger tab has been opened/);
      expect(await ui.text('.notices')).not.toMatch(/Paused|Resumed/);
      await devtools.showDebugger();
      await devtools.showPanel();
      await ui.press('Try again');
    }
    expect((await devtools.waitForPause())[0].url).toBe(PAUSE_URL);
    await devtools.showPanel();
    await ui.sees('.notices').toMatch(/Paused (in|after) createSampler worker\.js:3.*filter/i);
    await devtools.showDebugger();
    await devtools.resume();
  });

  it('takes its banner away with the iframe or the worker that paused', async () => {
    await tab.ui.choose('Pause', 'first error');
    const inner = tab.publish(`setTimeout(() => device.createBuffer(bad('inner')), 100);`);
    await tab.visit(`document.body.innerHTML = '<iframe src="${inner}"></iframe>';`);
    await stop();
    await tab.resume();
    await banner().toContain('Resumed after a pause');
    await tab.page.evaluate(() => document.querySelector('iframe').remove());
    await banner().toBe('');

    tab.server.routes['/plain-worker.js'] = `navigator.gpu.requestAdapter().then((adapter) => adapter.requestDevice())
      .then((device) => setInterval(() => device.createSampler({ maxAnisotropy: 2 }), 50));`;
    // In a tab of its own, since Firefox's debugger stays paused on a worker that is gone.
    const { page, devtools, close } = await openPanel(tab.browser);
    onTestFinished(close);
    const ui = panelUi(devtools);
    await page.goto(tab.publish(`window.worker = new Worker('/plain-worker.js');`));
    await ui.press('Record workers and reload');
    await devtools.waitForPause();
    await devtools.showPanel();
    await ui.sees('.notices').toMatch(/Paused (in|after) createSampler plain-worker\.js:2/);
    await page.evaluate('worker.terminate()');
    await ui.sees('.notices').toBe('');
  });

  it('pauses by the stored setting in new devtools, before the panel is picked', async () => {
    await tab.ui.choose('Pause', 'first error');
    const page = await tab.browser.newPage();
    const devtools = await openDevtools(page);
    await page.goto(tab.publish(`${ON_DEMAND} setInterval(() => run('early'), 100);`));
    await devtools.waitForPause();
    await devtools.showPanel();
    const ui = panelUi(devtools);
    await ui.sees('.notices').toContain('Paused in createBuffer app.js:3');
    await ui.sees('.select[data-active=true] > span').toBe('Pause: first error');
    await devtools.showDebugger();
    await devtools.resume();
    await devtools.close();
    await page.close();
  });
});

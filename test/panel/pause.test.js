import { afterEach, describe, expect, it } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { openDevtools } from '../support/extension';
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

describe.each(BROWSERS)('pausing from the panel in %s', (name) => {
  const tab = usePanel(name);
  const banner = () => tab.ui.sees('.notices');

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

  it('says why it paused while the page is still paused, and fills in the message after the resume', async () => {
    await tab.ui.choose('Pause', 'first error');
    await tab.visit(ON_DEMAND);
    await run('first');
    expect((await stop()).line).toBe(3);
    await banner().toMatch(/Paused in createBuffer app\.js:3.*can only arrive after you resume/);
    await tab.resume();
    await banner().toMatch(/Resumed after a pause in createBuffer app\.js:3.*usage/i);

    await tab.page.evaluate(() => void setInterval(() => window.run('again'), 50));
    await tab.page.waitForFunction('window.done > 3');
    await tab.ui.press('Re-arm');
    expect(await (await stop()).read('descriptor.label')).toBe('again');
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

  it('stops at an error of start-up at "Reload and pause here"', async () => {
    await tab.visit(`${ON_DEMAND} run('start-up');`);
    await tab.ui.pick('"start-up"');
    await tab.ui.press('Reload and pause here', '.detail');
    const { line, read } = await stop();
    expect([line, await read('descriptor.label')]).toEqual([3, 'start-up']);
    // Firefox's answer can arrive during the pause.
    await banner().toMatch(/Paused in createBuffer.*(message.*after you resume|usage)/);
  });

  it('stops in the first frame of the reloaded page when the error comes every frame', async () => {
    await tab.visit(EVERY_FRAME.replace('30)', '1)'));
    await tab.page.waitForFunction('window.frame > 3', { polling: 50 });
    await tab.ui.press('Reload and pause here', '.row-actions');
    const { read } = await stop();
    expect([await read('window.frame'), await read('size')]).toEqual([1, 64]);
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

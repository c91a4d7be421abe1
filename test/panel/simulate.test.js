import { afterEach, describe, expect, it } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { usePanel } from './setup';

const APP = `
  const big = () => device.createBuffer({ label: 'terrain', size: 2 << 20, usage: GPUBufferUsage.VERTEX });
  window.allocate = async () => {
    device.pushErrorScope('out-of-memory');
    big();
    return (await device.popErrorScope())?.constructor.name ?? 'fine';
  };
  window.lost = device.lost.then(({ reason }) => reason);
  window.recover = async () => void (await (await navigator.gpu.requestAdapter()).requestDevice());`;

const ASKS = 'data:text/javascript,navigator.gpu.requestAdapter().then((adapter) => (window.given = String(adapter)))';

describe.each(BROWSERS)('the Simulate menu in %s', (name) => {
  const tab = usePanel(name);
  const notices = () => tab.ui.sees('.notices');
  const allocation = () => expect.poll(() => tab.page.evaluate('window.allocate?.()'));
  const setSize = (size) => tab.ui.type('[aria-label="The least size that fails"]', size);
  let isOpen = true;

  afterEach(async () => {
    if (!isOpen || !(await tab.ui.text('.notices')).includes('Simulating')) return;
    await tab.ui.press('Stop simulating');
  });

  it('fails allocations until it is stopped, also after a reload, and says so all the while', async () => {
    await tab.visit(APP);
    await tab.ui.press('Simulate');
    await setSize('lots');
    await tab.ui.tick('Out of memory');
    await tab.ui.sees('#simulate [role=alert]').toContain('needs a size such as');
    expect(await tab.ui.text('.notices')).toBe('');
    await setSize('2MB');
    await tab.ui.tick('Out of memory');
    await notices().toContain('Simulating failures: out-of-memory=2MB (nothing yet).');
    expect(await tab.ui.violations()).toEqual([]);
    await tab.ui.press('Simulate');

    await tab.visit(APP);
    await allocation().toBe('GPUOutOfMemoryError');
    await notices().toContain('out-of-memory=2MB (1 allocation failed)');
    await tab.ui.sees('.problem .headline .tag').toBe('simulated, caught');
    await tab.ui.pick('createBuffer');
    await tab.ui.sees('main').toContain('simulated An error scope of the page caught it.');
    expect(await tab.ui.texts('.actions button')).not.toContain('Save as reproduction');

    await tab.ui.press('Stop simulating');
    await allocation().toBe('fine');
    expect(await tab.ui.text('.notices')).toBe('');
  });

  it('loses the device now, and not that of the next page', async () => {
    await tab.visit(APP);
    await tab.page.waitForFunction('window.lost !== undefined');
    await tab.ui.click('button:enabled', 'Lose the device now');
    expect(await tab.page.evaluate('window.lost')).toBe('unknown');
    await tab.ui.sees('.problem .headline .tag').toBe('simulated, no new device');
    await tab.page.evaluate('window.recover()');
    await tab.ui.sees('.problem .headline .tag').toBe('simulated, new device requested');

    await tab.visit(APP);
    await allocation().toBe('fine');
    const state = 'Promise.race([window.lost, window.allocate().then(() => "alive")])';
    expect(await tab.page.evaluate(state)).toBe('alive');
  });

  it('withholds the adapter from the first request of a page', async () => {
    await tab.ui.tick('No adapter');
    await notices().toContain('no-adapter');
    tab.server.routes['/asks'] = `<!doctype html><link rel="icon" href="data:,"><script src="${ASKS}"></script>`;
    await tab.goto(`${tab.server.origin}/asks`);
    await expect.poll(() => tab.page.evaluate('window.given')).toBe('null');
    await notices().toContain('no-adapter (1 adapter withheld)');
  });

  it('pauses in the call that is made to fail', async () => {
    await tab.ui.tick('Out of memory');
    await tab.ui.choose('Pause', 'first');
    await tab.visit(APP);
    await tab.page.waitForFunction('window.allocate');
    await tab.page.evaluate('void setTimeout(window.allocate)');
    const stack = await tab.devtools.waitForPause();
    expect(stack.find(({ url }) => url.endsWith('/app.js')).line).toBe(2);
    await tab.devtools.showPanel();
    await notices().toContain('since the failure is simulated');
    await tab.ui.choose('Pause', 'off');
    await tab.resume();
  });

  it('ends when devtools close', async () => {
    await tab.ui.tick('Out of memory');
    await tab.visit(APP);
    await allocation().toBe('GPUOutOfMemoryError');
    isOpen = false;
    await tab.closeDevtools();
    await allocation().toBe('fine');
  });
});

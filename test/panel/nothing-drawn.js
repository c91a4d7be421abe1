import { expect, it, onTestFinished } from 'vitest';
import { ONE_CULLED, SCENE, VISIBLE } from '../support/scene';
import { html, PRELUDE } from './setup';

/** The tests of "Why is nothing drawn?", for a file that has a panel open in `tab`. */
export function testNothingDrawn(tab) {
  const notice = () => tab.ui.sees('.examination');
  const ask = () => tab.ui.press('Why is nothing drawn?', '.toolbar');

  it('is offered while there is no problem, and then lists the draw with its reason', async () => {
    await tab.visit(`${SCENE} window.draw = ${VISIBLE}; loop((pass) => draw(pass));
      window.mirror = () => void (window.draw = ${ONE_CULLED});`);
    await tab.ui.press('Why is nothing drawn?', '.empty');
    await notice().toContain('Every draw leaves something');
    expect(await tab.ui.text('.problem')).toBe('');

    await tab.page.evaluate('mirror()');
    await ask();
    await notice().toContain('1 of 2 draws leaves nothing');
    await tab.ui.sees('.problem :is(.tag, .location)').toBe('culled\napp.js:2');
    await tab.ui.press('Show why');
    await expect.poll(() => tab.ui.section('Context')).toContain('culled: its triangles are culled');
    expect(await tab.ui.violations()).toEqual([]);

    await tab.ui.press('Stop recording');
    onTestFinished(() => tab.ui.press('Start recording'));
    await tab.ui.sees('#explain:disabled').toBe('Why is nothing drawn?');
  });

  it('explains a page that drew once by a reload, and does not examine the load after that', async () => {
    await tab.visit(`${SCENE} frame(${ONE_CULLED});
      window.fail = () => void device.createBuffer(bad('last'));`);
    await tab.ui.sees('.overview').toContain('2 draws');
    await ask();
    await notice().toContain('Waiting for a frame');
    await tab.ui.press('Reload and explain');
    await notice().toContain('1 of 2 draws leaves nothing');
    await tab.ui.sees('.problem .tag').toBe('culled');

    await tab.page.reload();
    await tab.page.waitForFunction('window.fail');
    await tab.page.evaluate('fail()');
    await tab.ui.sees('.problem .call').toBe('createBuffer');
    expect(await tab.ui.text('.examination')).toBe('');
  });

  it('lists what it could not examine at its source-mapped line, and claims nothing of it', async () => {
    tab.server.routes['/scene.map'] = JSON.stringify({
      version: 3,
      sources: ['scene.ts'],
      names: [],
      mappings: 'AAAA;AASA',
    });
    await tab.visit(`${SCENE}
      loop((pass) => { frame(${VISIBLE}); pass.draw(3); pass.setScissorRect(0, 0, 99, 99); });\n//# sourceMappingURL=/scene.map`);
    await tab.ui.sees('.problem .call').toContain('setScissorRect');
    await ask();
    await notice().toMatch(
      /^The 1 examined draw leaves something.*could not be examinedscene\.ts:10, 1 draw: .*refused/,
    );
    expect(await tab.ui.violations()).toEqual([]);
  });

  it('answers for each iframe and worker, and can be cancelled where no frame comes', async () => {
    Object.assign(tab.server.routes, {
      '/idle/': html('idle.js'),
      '/idle/idle.js': PRELUDE,
      '/draws.js': `import '/dist/standalone/webgpu-errors.js'; ${PRELUDE} ${SCENE}\nloop(${ONE_CULLED});`,
    });
    await tab.visit(`${SCENE} loop(${VISIBLE});
      document.documentElement.append(Object.assign(document.createElement('iframe'), { src: '/idle/' }));
      window.worker = new Worker('/draws.js', { type: 'module' });`);
    await tab.ui.sees('.empty').toContain('Recording 3 devices');
    await ask();
    await notice().toMatch(/worker \S+draws.js: 1 of 2 draws/);
    await notice().toMatch(/page \S+ Every draw leaves/);
    await notice().toMatch(/iframe \S+ Waiting for a frame/);
    await tab.ui.sees('.problem .location').toBe('draws.js:2');
    await tab.ui.press('Cancel');
    await notice().toMatch(/iframe \S+ Cancelled before any draw/);
    expect(await tab.devtools.evaluate('document.activeElement.id')).toBe('explain');
    await tab.ui.press('Dismiss', '.notice:has(.examination)');
    await notice().toBe('');
  });
}

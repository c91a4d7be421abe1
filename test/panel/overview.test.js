import { describe, expect, it, onTestFinished } from 'vitest';
import { runInBrowserWindow } from '../../src/node/firefox-chrome';
import { BROWSERS } from '../support/browsers';
import { report } from '../support/entries';
import { KIT, ONE_FRAME } from './overview-program';
import { PRELUDE, usePanel } from './setup';

/** Runs in the panel: each heading, row and remark of the overview, with its parts apart and its indent. */
const overviewLines = () =>
  [...document.querySelectorAll('.overview :is(h2, h3, li, p, .more-rows)')].map(
    (line) =>
      '  '.repeat(Number(line.style.getPropertyValue('--indent'))) +
      (line.matches('li, h2') ? [...line.children].map((part) => part.textContent).filter(Boolean) : [line.textContent])
        .join(' | ')
        .replace(/127\.0\.0\.1:\d+(\/page-\d+)?|, the last at .*/g, ''),
  );

/** Runs in the panel: counts the overviews that pages send. */
function countAnswers() {
  const { parse } = JSON;
  window.answers = 0;
  window.JSON.parse = (text) => {
    if (text.includes('"overview":')) window.answers++;
    return parse(text);
  };
}

/** Enough calls to use up the stacks of the start-up, and enough alike to take the shortcuts. */
const HEAVY = `${KIT}
  const view = device.createTexture({ label: 'target', size: [4, 4], format, usage: RENDER_ATTACHMENT }).createView();
  window.frame = async (draws) => {
    for (let i = 0; i < 8; i++) {
      const scratch = device.createBuffer({ label: 'scratch', size: 4, usage: GPUBufferUsage.STORAGE });
      const encoder = device.createCommandEncoder();
      kernel(encoder, 'layer');
      device.queue.submit([encoder.finish()]);
      scratch.destroy();
    }
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass(to(view, 'main'));
    pass.setPipeline(render);
    for (let i = 0; i < draws; i++) pass.pushDebugGroup('mesh'), pass.draw(0), pass.popDebugGroup();
    pass.end();
    device.queue.submit([encoder.finish()]);
    await new Promise((resolve) => setTimeout(resolve));
  };
  for (let i = 0; i < 3000; i++) keep.push(device.createBuffer({ label: 'mesh ' + i, size: i < 2 ? 4096 - i * 1024 : 16, usage: GPUBufferUsage.VERTEX }));
  for (let i = 0; i < 6; i++) await frame(2000);
  window.done = true;`;

describe.each(BROWSERS)('the overview in %s', (name) => {
  const tab = usePanel(name, { canPause: false });
  const read = () => tab.devtools.evaluate(overviewLines);
  const lines = () => expect.poll(read);

  async function collectGarbage() {
    if (name === 'firefox') {
      return runInBrowserWindow(tab.browser, `Services.obs.notifyObservers(null, 'child-mmu-request');`);
    }
    const session = await tab.page.createCDPSession();
    await session.send('HeapProfiler.collectGarbage');
    await session.detach();
  }

  it('shows the one frame that a page drew while the panel was out of sight, and asks only while in sight', async () => {
    await tab.devtools.evaluate(countAnswers);
    await tab.devtools.showDebugger();
    await tab.visit(ONE_FRAME);
    await tab.ui.sees('.empty h2').toBe('No errors');
    await lines().toEqual(['page /', 'Asking…']);
    expect(await tab.devtools.evaluate('window.answers')).toBe(0);

    await tab.devtools.showPanel();
    await lines().toEqual([
      'page / | 1 frame',
      'Last frame 2 submits: 5 passes, 6 draws (2 indirect), 3 dispatches, 1 copy',
      'simulate | debug group | 3 passes, 3 dispatches',
      '  step | compute pass | ×3 | 1 dispatch each',
      'shadows | command buffer | 1 pass',
      '  render pass to "<b>shadow</b>" | 0 draws',
      'main | render pass to canvas | 6 draws (2 indirect)',
      '  forest | debug group | 5 draws (2 indirect)',
      '    trees | bundle | ×2 | 2 draws (1 indirect) each',
      '3 live buffers 3 KiB',
      'no label | ×2 | VERTEX | 3 KiB | app.js:7',
      'args | COPY_DST | INDIRECT | 32 B | app.js:2',
      '3 live textures 5.8 KiB',
      'sky | 8×8×6 rgba16float, 4 mips | 4 KiB | app.js:5',
      expect.stringMatching(/^<b>shadow<\/b> \| 16×16 (bgra|rgba)8unorm \| 1 KiB \| app\.js:3$/),
      'depth | 10×10 depth16unorm, 4 samples | 800 B | app.js:6',
    ]);
    expect(await tab.devtools.evaluate('window.answers')).toBeGreaterThan(0);
    await tab.ui.press('Contents of render pass to canvas main');
    await tab.ui.sees('.work .label').toBe('simulate\nstep\nshadows\nmain');
    await tab.ui.filter('TREES');
    await tab.ui.press('Contents of render pass to canvas main');
    await tab.ui.sees('.overview li .label').toBe('main\nforest\ntrees');
    await tab.ui.filter('');

    await tab.devtools.showDebugger();
    await lines().toEqual(['page /', 'Asking…']);
    await tab.devtools.showPanel();
    await tab.ui.import(report());
    onTestFinished(() => tab.ui.press('Back to the page'));
    await tab.ui.sees('.empty').toBe('No errorsThe report holds no problem.');
    await tab.ui.tab('Overview');
    await tab.ui.sees('.empty h2').toBe('A report has no overview');
    expect(await read()).toEqual([]);
  });

  it('counts a heavy page exactly, and folds thousands of buffers into true totals', async () => {
    await tab.ui.tab('Overview');
    await tab.visit(HEAVY);
    await tab.page.waitForFunction('window.done');
    await tab.ui.sees('.frames').toContain('6 frames');
    await tab.page.evaluate('frame(1999)');
    await tab.ui.filter('-"mesh 1" -"mesh 2" -"mesh 3" -"mesh 4" -"mesh 5" -"mesh 6" -"mesh 7" -"mesh 8" -"mesh 9"');
    onTestFinished(() => tab.ui.filter(''));
    await lines().toEqual([
      'page / | 7 frames',
      'Last frame 9 submits: 9 passes, 1,999 draws, 8 dispatches',
      'layer | compute pass | ×8 | 1 dispatch each',
      'main | render pass to "target" | 1,999 draws',
      '  mesh | debug group | ×1,999 | 1 draw each',
      '3,000 live buffers 53.8 KiB',
      'other labels | ×2,760 | VERTEX | 43.1 KiB | app.js:19',
      'mesh 0 | VERTEX | 4 KiB | app.js:19',
      '1 live texture 64 B',
      expect.stringMatching(/^target \| 4×4 \w+ \| 64 B \| app\.js:2$/),
    ]);
  });

  it('lists nothing that is invalid, collected or of a destroyed device, and marks refused work', async () => {
    const engine = 'export const make = (device, label) => device.createBuffer({ label, size: 8, usage: 32 });';
    const map = { version: 3, sources: ['engine.ts', 'scene.ts'], ignoreList: [0], mappings: 'AAAA;ACyCA' };
    tab.server.routes['/bundle.js'] =
      `${engine}\nexport const load = (device) => [make(device, 'rock')];\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`;
    await tab.ui.tab('Overview');
    await tab.visit(`${KIT}
      keep.push((await import('/bundle.js')).load(device), device.createBuffer(bad('invalid')));
      keep.push(device.createTexture({ label: 'behind a view', size: [2, 2], format: 'r8unorm', usage: TEXTURE_BINDING }).createView());
      window.dropped = device.createBuffer({ label: 'dropped', size: 4, usage: GPUBufferUsage.VERTEX });
      window.other = await (await navigator.gpu.requestAdapter()).requestDevice({ label: 'other' });
      keep.push(other.createBuffer({ label: 'lost', size: 4, usage: GPUBufferUsage.VERTEX }));
      await new Promise((resolve) => setTimeout(() => {
        const encoder = device.createCommandEncoder();
        encoder.pushDebugGroup('never popped'), kernel(encoder, 'step');
        device.queue.submit([encoder.finish()]);
        device.queue.writeBuffer(dropped, 0, new Uint32Array(1));
        setTimeout(resolve);
      }));
      device.queue.submit([]);`);
    const frame = [
      'page / | 2 frames',
      'Frame 1, the last with a pass 1 submit: 1 pass, 1 dispatch',
      'The browser refused 1 submit, whose work did not run.',
      'command buffer | refused | 1 pass, 1 dispatch',
      '  never popped | debug group | 1 pass, 1 dispatch',
      '    step | compute pass | 1 dispatch',
    ];
    await lines().toEqual([
      ...frame,
      '2 live buffers of Device "main" 12 B',
      'rock | VERTEX | 8 B | scene.ts:42',
      'dropped | VERTEX | 4 B | app.js:4',
      '1 live texture of Device "main" 4 B',
      'behind a view | 2×2 r8unorm | 4 B | app.js:3',
      '1 live buffer of Device "other" 4 B',
      'lost | VERTEX | 4 B | app.js:6',
    ]);
    await tab.page.evaluate('other.destroy(), void (dropped = null)');
    await expect
      .poll(() => collectGarbage().then(read), { interval: 300 })
      .toEqual([
        ...frame,
        '1 live buffer 8 B',
        'rock | VERTEX | 8 B | scene.ts:42',
        '1 live texture 4 B',
        'behind a view | 2×2 r8unorm | 4 B | app.js:3',
      ]);
  });

  it('shows iframes and workers apart, and nothing of an earlier page', async () => {
    const work = (label) =>
      `${KIT.replace('window', 'self')} const encoder = device.createCommandEncoder(); kernel(encoder, '${label}'); device.queue.submit([encoder.finish()]);`;
    tab.server.routes['/worker.js'] = `import '/dist/standalone/webgpu-errors.js'; ${PRELUDE}${work('in worker')}`;
    await tab.ui.tab('Overview');
    await tab.flip('Preserve log');
    await tab.visit(work('earlier'));
    await tab.ui.sees('.work .label').toBe('earlier');
    await tab.visit(`
      const iframe = Object.assign(document.createElement('iframe'), { src: '${tab.publish(work('in iframe'))}' });
      document.body.append(iframe);`);
    const computed = (label) => [
      'Last frame 1 submit: 1 pass, 1 dispatch',
      `${label} | compute pass | 1 dispatch`,
      'No live buffers or textures.',
    ];
    const documents = [
      'page / | 0 frames',
      'No work has been submitted while recording.',
      'No live buffers or textures.',
      'iframe / | 1 frame',
      ...computed('in iframe'),
    ];
    await lines().toEqual(documents);
    await tab.page.evaluate(`void (window.worker = new Worker('/worker.js', { type: 'module' }))`);
    await lines().toEqual([...documents, 'worker /worker.js | 1 frame', ...computed('in worker')]);
  });
});

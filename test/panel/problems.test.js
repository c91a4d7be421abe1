import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { version } from '../../package.json';
import { allowFaults, BREAK_RECORDER } from '../extension/support/faults';
import { BROWSERS } from '../support/browsers';
import { openDevtools } from '../support/extension';
import { at, object, problem, report, scope, shader, source } from '../support/entries';
import { PRELUDE, usePanel } from './setup';
import { panelUi } from './ui';

const FIXTURE = readFileSync(new URL('../fixtures/report-v1.json', import.meta.url));
const STANDALONE = readFileSync(new URL('../../dist/standalone/webgpu-errors.js', import.meta.url), 'utf8');

const SCOPES = `
  for (let frame = 0; frame < 3; frame++) {
    device.pushErrorScope('validation');
    device.pushErrorScope('validation');
    device.createBuffer(bad('first'));
    device.createSampler({ label: 'second', maxAnisotropy: 4 });
    const inner = device.popErrorScope();
    await Promise.all([inner, device.popErrorScope()]);
  }
  device.createTexture({ label: 'flat', size: [0, 0], format: 'r8unorm', usage: GPUTextureUsage.COPY_DST });
  try { device.createBuffer({}); } catch {}`;

const SCOPES_OUTLINE = [
  'Device "main"',
  '  validation scope',
  '    validation scope',
  '      createBuffer',
  '      createSampler',
  '  Uncaptured',
  '    createTexture',
  '  Thrown or rejected',
  '    createBuffer',
];

const CASCADE = `
  const indices = device.createBuffer(bad('mesh3.indices'));
  const view = device.createTexture({ size: [4, 4], format: 'r8unorm', usage: GPUTextureUsage.RENDER_ATTACHMENT }).createView();
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({ label: 'main', colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
  pass.setStencilReference(7);
  pass.setIndexBuffer(indices, 'uint16');
  pass.end();
  device.queue.submit([encoder.finish({ label: 'frame' })]);`;

const WGSL = '// héllo 🎉\r\n\r\n@compute @workgroup_size(1) fn main() {\r\n  /* 日本語 🎉 */ let a = missing;\r\n}';
const SHADER = `\ndevice.createShaderModule({ label: 'sky', code: ${JSON.stringify(WGSL)} });`;

describe.each(BROWSERS)('the panel in %s', (name) => {
  const tab = usePanel(name, { canPause: false });
  let ui;
  const outline = () => expect.poll(() => ui.outline());
  const section = (title) => expect.poll(() => ui.section(title));
  const selected = () => ui.sees('[role=treeitem][aria-selected=true]');

  async function importReport(content) {
    await ui.import(content);
    await ui.sees('.notices').toContain('Showing the imported report');
    onTestFinished(() => ui.press('Back to the page'));
  }

  beforeEach(async () => {
    ({ ui } = tab);
    await ui.tab('Scopes');
    await ui.filter('');
  });

  it('says why it is empty', async () => {
    tab.server.routes['/plain'] = '<!doctype html>';
    await tab.page.goto(`${tab.server.origin}/plain`);
    await ui.sees('.empty').toContain('No device yet');
    // Both browsers have WebGPU and loopback is secure, so the page takes these away. Each view looks again.
    await tab.page.evaluate(() => delete Navigator.prototype.gpu);
    await ui.tab('Devices');
    await ui.sees('.empty').toContain('No WebGPU in this browser');
    await tab.page.evaluate(() => void Object.defineProperty(window, 'isSecureContext', { value: false }));
    await ui.tab('Scopes');
    await ui.sees('.empty').toContain('needs a secure context');
    await tab.visit('');
    await ui.sees('.empty').toContain('No errorsRecording 1 device');
    await tab.page.goto('data:text/html,');
    await ui.sees('.empty').toContain(name === 'chromium' ? 'cannot be recorded' : 'No device yet');
  });

  it('says that the recorder has failed, until the page is left', async () => {
    allowFaults();
    await tab.visit(`${BREAK_RECORDER} device.createBuffer(bad('unexplained'));`);
    await ui.sees('.notices').toMatch(/WebGPU Errors itself failed .*boom/);
    expect(await ui.text('main')).not.toContain('No errors');
    await tab.visit('');
    await ui.sees('.empty').toContain('No errors');
    expect(await ui.text('.notices')).toBe('');
  });

  it('gives no all-clear for an imported report with a fault, and does not mind that report’s older recorder', async () => {
    const sources = [source({ recorder: '0.1.0', faults: { count: 2, first: 'rule x: <b>boom</b>' } })];
    await importReport(report({ sources, scopes: [scope('empty')] }));
    await ui.sees('.notices').toMatch(/itself failed 2 times.*rule x: <b>boom<\/b>/);
    await ui.sees('.tree').toContain('validation scope');
    expect(await ui.text('main')).not.toMatch(/No errors|0\.1\.0/);
    await ui.tab('Timeline');
    await ui.sees('.empty').toContain('The record is incomplete');
    expect(await ui.text('main')).not.toContain('No errors');
  });

  it('lists the objects that a row folds, and finds the row by any of them', async () => {
    const labels = ['first', 'second', 'third', '<i>fourth</i>'];
    const problems = [problem('folded', { objects: ['s:first'], labels, moreLabels: true }), problem('single')];
    await importReport(report({ objects: [object('first')], problems }));
    await expect
      .poll(() => ui.texts('.facts'))
      .toEqual(['createBuffer"first"and 3+ moremain.js:10', 'createBuffermain.js:10']);
    await ui.filter('FOURTH');
    await ui.sees('.row .message').toBe('folded');
    await ui.pick('folded');
    await section('Objects with').toContain('"first", "second", "third", "<i>fourth</i>" and more.');
  });

  it('says when the page’s own, older recorder has taken the place of the extension’s', async () => {
    const older = STANDALONE.replaceAll(JSON.stringify(version), '"0.1.9"');
    expect(older).not.toBe(STANDALONE);
    Object.assign(tab.server.routes, {
      '/older.js': older,
      '/older': `<!doctype html><script src="older.js"></script><script type="module">${PRELUDE} window.done = true;</script>`,
    });
    // With devtools closed, the page's copy is certain to start first.
    const page = await tab.browser.newPage();
    await page.goto(`${tab.server.origin}/older`);
    await page.waitForFunction('window.done');
    const devtools = await openDevtools(page, { canPause: false });
    onTestFinished(async () => {
      await devtools.close();
      await page.close();
      await tab.page.bringToFront();
    });
    await devtools.showPanel();
    const other = panelUi(devtools);
    await other.sees('.notices').toContain(`0.1.9 started first, so it records in place of the extension's ${version}`);
    await page.goto(tab.publish(''));
    await other.sees('.notices').toBe('');
  });

  it('shows every error under the scope that caught it, and marks the one that popErrorScope returned', async () => {
    await tab.visit(SCOPES);
    await outline().toEqual(SCOPES_OUTLINE);
    const rows = await ui.texts('[role=treeitem]');
    expect(rows[0]).toContain('page 127.0.0.1');
    expect(rows[2]).toContain('×3pushed app.js:4, popped app.js:7');
    expect(rows[3]).toMatch(/^3.+createBuffer"first"returned by popErrorScopeapp\.js:5$/);
    expect(rows[4]).toMatch(/^3.+createSampler"second"app\.js:6$/);
    expect(rows[4]).not.toContain('returned');

    await ui.pick('"first"');
    await section('Arguments').toMatch(/usage: .*MAP_READ \| .*INDEX/);
    await section('Context').toContain('pushed at app.js:4. popErrorScope returned this error 3 of 3 times.');
    await ui.sees('.source-line[aria-current]').toContain("device.createBuffer(bad('first'))");

    await ui.tab('Timeline');
    await outline().toEqual(['createBuffer', 'createSampler', 'createTexture', 'createBuffer']);
    await ui.sees('.when').toMatch(/\d\d:\d\d:\d\d\.\d{3}frame \d/);
  });

  it('folds a cascade under its root, words the chain, and links the objects', async () => {
    await tab.visit(CASCADE);
    await ui.pick('"mesh3.indices"');
    await section('Cause chain').toMatch(
      /submit failed because command buffer "frame" is invalid.*app\.js:9.*in pass "main", setIndexBuffer was given the invalid buffer "mesh3\.indices".*app\.js:7.*createBuffer failed, as above/,
    );
    await outline().toEqual(['Device "main"', '  Uncaptured', '    createBuffer']);

    await ui.act('.detail .one-line', 'setIndexBuffer', (element) => element.querySelector('[role=link]').click());
    await selected().toContain('setIndexBuffer');
    await section('Command 2 of').toMatch(/setStencilReference\(7\)app\.js:6setIndexBuffer\(buffer "mesh3\.indices"/);
    await section('Related calls').toContain('app.js:2');

    expect(await ui.section('What to change')).toBe(
      'What to changeThis only follows from the problem in createBuffer. Fix that first. app.js:2',
    );

    await ui.click('.chain [role=link]', 'buffer "mesh3.indices"');
    await ui.sees('[role=tab][aria-selected=true]').toBe('Objects');
    await selected().toContain('buffermesh3.indicesinvalid');
    await ui.sees('.detail').toMatch(/GPUDevice\.createBuffer app\.js:2.*size: 4.*Problems.*setIndexBuffer/);
  });

  it('goes back from an object and a shader to the view, row, filter and place in the details', async () => {
    await tab.visit(SCOPES + CASCADE + SHADER);
    await ui.tab('Timeline');
    await ui.filter('missing');
    await ui.pick('createShaderModule');
    await ui.sees('.underline').toBe('missing');
    await ui.sees('.source-line[aria-current]').toContain('createShaderModule');
    const state = () =>
      tab.devtools.evaluate(() => ({
        view: document.querySelector('[role=tab][aria-selected=true]').textContent,
        row: document.querySelector('[role=treeitem][aria-selected=true] :is(.call, .name)')?.textContent,
        filter: document.querySelector('#filter').value,
        scrolled: Math.round(document.querySelector('.detail-body')?.scrollTop),
        width: Math.round(document.querySelector('.detail')?.offsetWidth / 10),
        back: document.querySelector('[aria-label=Back]') !== null,
      }));
    const usual = (await state()).width;
    await ui.act('[role=separator]', '', (divider) => divider.focus());
    await ui.keys('ArrowLeft');
    await expect.poll(async () => (await state()).width).toBeGreaterThan(usual);
    const { width } = await state();
    await ui.act('.detail-body', '', (body) => body.scrollTo(0, 40));
    const start = { view: 'Timeline', row: 'createShaderModule', filter: 'missing', scrolled: 40, width, back: false };
    expect(await state()).toEqual(start);

    await ui.click('.detail .link.object', 'sky');
    const atObject = { view: 'Objects', row: 'sky', filter: '', scrolled: 0, width: expect.any(Number), back: true };
    await expect.poll(state).toEqual(atObject);
    await ui.click('.detail [role=link]', 'Show the WGSL');
    await expect.poll(state).toEqual({ ...atObject, view: 'Shaders' });
    await ui.press('Back', '.detail');
    await expect.poll(state).toEqual(atObject);
    await ui.act('[role=tree]', '', (tree) =>
      tree.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft', altKey: true, bubbles: true })),
    );
    await expect.poll(state).toEqual(start);
  });

  it('leaves most of a row to its message while the details are open', async () => {
    const long = { message: 'word '.repeat(60), count: 1_234, scope: 's:outer', delivered: 1, objects: ['s:o'] };
    const problems = [problem('a', { ...long, debugGroups: ['scene'] }), problem('b', { causedBy: 's:a' })];
    await importReport(
      report({ problems, scopes: [scope('outer')], objects: [object('o', { label: 'l'.repeat(60) })] }),
    );
    const setWidth = (width) => tab.devtools.evaluate((to) => void (document.body.style.width = to), width);
    onTestFinished(() => setWidth(''));
    const share = () =>
      tab.devtools.evaluate(async () => {
        // The panes, and then the rows, each take a repaint to follow a new width.
        for (let repaints = 0; repaints < 3; repaints++)
          await new Promise((done) => window.requestAnimationFrame(done));
        const row = document.querySelector('[role=treeitem][aria-selected=true]');
        return row.querySelector('.message').offsetWidth / row.offsetWidth;
      });
    for (const view of ['Scopes', 'Timeline']) {
      await ui.tab(view);
      await ui.pick('word');
      await ui.sees('.detail').toContain('word');
      for (const width of [500, 1_000, 1_200, 1_400]) {
        await setWidth(`${width}px`);
        await expect.poll(share, { message: `${view} at ${width}` }).toBeGreaterThan(0.55);
      }
    }
  });

  it('underlines a shader message after non-ASCII text and CRLF, in the details and among the shaders', async () => {
    await tab.visit(SHADER);
    await ui.pick('createShaderModule');
    await ui.sees('.underline').toBe('missing');
    await ui.tab('Shaders');
    await ui.pick('sky');
    await selected().toBe('sky1 errorapp.js:2');
    await ui.sees('[data-fill] .underline').toBe('missing');
    await ui.sees('.token-keyword').toContain('fn');
    await ui.sees('.shader-message').toContain('missing');
  });

  it('shows each device with its iframe, its adapter, limits and lost state', async () => {
    const frame = tab.publish('device.destroy();');
    await tab.visit(`document.body.append(Object.assign(document.createElement('iframe'), { src: '${frame}' }));`);
    await ui.tab('Devices');
    await ui.pick(`destroyediframe ${frame.slice('http://'.length)}`);
    await ui.sees('.detail').toMatch(/Lost \(destroyed\).*Adapter.*Features.*maxBindGroups4/);
  });

  it('clears, and keeps earlier pages only while told to preserve the log', async () => {
    await tab.visit(`window.fail = () => void device.createBuffer(bad('one')); fail();`);
    await ui.sees('.problem').toContain('"one"');
    await ui.press('Clear');
    await ui.sees('.empty').toContain('No errors');
    await tab.page.evaluate('fail()');
    await ui.sees('.problem').toMatch(/^\D.*"one"/);

    await ui.tick('Preserve log');
    await tab.visit(`device.createBuffer(bad('two'));`);
    await ui.sees('.tree').toMatch(/"two".*earlier.*"one"/);
    await ui.tick('Preserve log');
    await tab.visit(`device.createBuffer(bad('three'));`);
    await ui.sees('.labels').toBe('"three"');
  });

  it('filters by text, kind and capture, and says what is hidden', async () => {
    await tab.visit(SCOPES);
    await outline().toEqual(SCOPES_OUTLINE);
    await ui.filter('SECOND');
    await ui.sees('.call').toBe('createSampler');
    await ui.sees('.status-line').toContain('3 problems hidden');
    await ui.filter('');
    await ui.choose('Caught', 'Uncaptured');
    await ui.sees('.call').toBe('createTexture');
    await ui.choose('Kind', 'Exception');
    await ui.sees('.empty').toContain('Nothing matches');
    await ui.press('Clear filters');
    await outline().toEqual(SCOPES_OUTLINE);
  });

  it('remembers a muted problem for its origin alone', async () => {
    const url = tab.publish(`device.createBuffer(bad('noisy'));`);
    await tab.goto(url);
    await ui.press('Mute', '.row-actions');
    await ui.sees('.empty').toContain('other than muted');
    await tab.goto(url.replace('127.0.0.1', 'localhost'));
    await ui.sees('.tree').toMatch(/localhost.*"noisy"/);
    await tab.goto(url);
    await ui.sees('.empty').toContain('other than muted');
    await ui.tick('Show 1 muted');
    await ui.press('Unmute', '.row-actions');
    await ui.sees('.status-line').toBe('');
    await ui.sees('.labels').toBe('"noisy"');
  });

  it('shows advice with what to do, and none of a rule that is switched off', async () => {
    const misspelt = `device.createSampler({ magFiltr: 'linear' }); device.createBuffer(bad('last'));`;
    await tab.visit(misspelt);
    await ui.pick('magFiltr');
    await ui.sees('.detail').toMatch(/What to change[^]*Why[^]*magFilter/);
    await tab.flip('Misspelt descriptor member');
    await tab.visit(misspelt.replace('last', 'again'));
    await ui.sees('.labels').toBe('"again"');
    expect(await ui.outline()).not.toContain('  Advice');
  });

  it('can be used with the keyboard alone', async () => {
    await tab.visit(SCOPES);
    await outline().toEqual(SCOPES_OUTLINE);
    const focused = () => expect.poll(() => tab.devtools.evaluate(() => document.activeElement.className));
    await ui.keys('/', 'ArrowDown');
    await focused().toBe('tree');
    await ui.keys('ArrowDown', 'ArrowRight', 'ArrowLeft');
    await outline().toEqual(SCOPES_OUTLINE.toSpliced(2, 3));
    await ui.keys('ArrowRight', 'End');
    await ui.sees('.detail .message').toContain('TypeError');
    await ui.keys('Enter');
    await focused().toBe('detail-body');
    await ui.keys('Escape');
    await focused().toBe('tree');
    await ui.sees('.detail').toBe('');
    await ui.act('[role=tab]', 'Scopes', (element) => element.focus());
    await ui.keys('ArrowLeft');
    await ui.sees('[role=tab][aria-selected=true]').toBe('Devices');
  });

  it('passes axe in every view, and follows the theme of devtools', async () => {
    await tab.visit(SCOPES + CASCADE + SHADER);
    const { violations } = ui;
    const brightness = () =>
      tab.devtools.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    const stops = {
      dark: [
        ['Scopes', 'mesh3'],
        ['Shaders', 'sky'],
        ['Objects', 'mesh3'],
      ],
      light: [
        ['Scopes', 'mesh3'],
        ['Timeline', 'createShaderModule'],
        ['Devices', 'main'],
      ],
    };
    for (const theme of ['dark', 'light']) {
      await tab.devtools.setTheme(theme);
      await expect.poll(async () => (await brightness()) < 128).toBe(theme === 'dark');
      await ui.tab('Overview');
      await ui.sees('.overview').toMatch(/refused.*live texture/);
      expect(await violations(), `Overview, ${theme}`).toEqual([]);
      for (const [view, row] of stops[theme]) {
        await ui.tab(view);
        await ui.pick(row);
        await ui.sees('.detail').not.toBe('');
        expect(await violations(), `${view}, ${theme}`).toEqual([]);
      }
    }
    await ui.press('Settings');
    expect(await violations()).toEqual([]);
    await ui.keys('Escape');
  });

  it('keeps hostile text as text, inside the layout', async () => {
    const evil = `<img src=x id=evil>**b**\x1b[31m\u202e${'W'.repeat(1e6)}`;
    const location = { url: `javascript:${evil.slice(0, 9_000)}`, line: 1, column: 1, function: evil.slice(0, 9_000) };
    const some = evil.slice(0, 9_000);
    const messages = [{ type: 'error', message: some, lineNum: 1, linePos: 1, offset: 5, length: 1e6 }];
    await importReport(
      report({
        sources: [source({ url: some })],
        objects: [object('o', { label: some, descriptor: { [some]: some } })],
        shaders: [shader('m', { label: some, code: evil, messages })],
        problems: [
          problem('a', {
            message: evil,
            call: some,
            location,
            stack: [location],
            debugGroups: [some],
            objects: ['s:o'],
            args: [{ name: some, value: { [some]: [some, { $object: 's:o' }] } }],
            related: [{ role: some, call: some, location, object: 's:o' }],
            causedBy: 's:a',
            compilation: { shader: 's:m', messages },
            notes: [{ code: 'later', text: some }],
          }),
        ],
      }),
    );
    for (const view of ['Scopes', 'Shaders', 'Objects']) {
      await ui.tab(view);
      await ui.click('[role=treeitem]:last-child');
      await ui.sees('.detail').toContain('<img src=x id=evil>');
      const faults = await tab.devtools.evaluate(() => ({
        elements: document.querySelectorAll('#evil, a[href]').length,
        controls: ['\x1b', '\u202e'].filter((control) => document.body.textContent.includes(control)),
        overflowing: [...document.querySelectorAll('body, .toolbar, .row, .pane-title, .detail-body')]
          .filter((element) => element.scrollWidth > element.clientWidth + 1)
          .map((element) => element.className),
      }));
      expect(faults, view).toEqual({ elements: 0, controls: [], overflowing: [] });
    }
  });

  it('copies Markdown, and exports a report that it can import as Windows would save it', async () => {
    await tab.visit(CASCADE);
    await ui.pick('"mesh3.indices"');
    await section('Cause chain').toContain('submit failed');
    await tab.devtools.evaluate(() => {
      addEventListener('copy', (event) => (window.copied = event.clipboardData.getData('text/plain')));
      // Keeps the file out of the downloads folder.
      addEventListener('click', (event) => event.target.download && event.preventDefault());
      const create = URL.createObjectURL;
      URL.createObjectURL = (blob) => create((window.saved = blob));
      // A scripted click brings no user activation in Firefox.
      document.execCommand = () =>
        document.dispatchEvent(new ClipboardEvent('copy', { bubbles: true, clipboardData: new DataTransfer() }));
    });
    await ui.press('Copy as Markdown');
    expect(await tab.devtools.evaluate('window.copied')).toMatch(
      /### WebGPU validation error[^]*Browser: `Mozilla[^]*← in pass "main"/,
    );
    await ui.press('Export the report');
    const exported = JSON.parse(await tab.devtools.evaluate('window.saved.text()'));

    await tab.page.goto(`${tab.server.origin}/package.json?nothing`);
    await importReport(Buffer.from(`\ufeff${JSON.stringify(exported, null, 4).replaceAll('\n', '\r\n')}`, 'utf16le'));
    await ui.pick('"mesh3.indices"');
    await section('Cause chain').toContain('submit failed because command buffer "frame" is invalid');
  });

  it('opens a report of version 1, and keeps it on screen when another file is refused', async () => {
    await importReport(FIXTURE);
    await ui.sees('.tree').toMatch(/Device "demo".*validation scope/);
    const top = async () => (await ui.outline()).slice(0, 15);
    const before = await top();
    for (const [content, cause] of [
      [FIXTURE.subarray(0, 5_000), 'truncated'],
      ['{"name": "package"}', 'not a WebGPU Errors report'],
      [report({ version: 2 }), 'newer'],
    ]) {
      await ui.import(content, 'other.json');
      await ui.sees('.notices').toMatch(new RegExp(`other.json was not imported.*${cause}`));
      expect(await top()).toEqual(before);
    }
    await ui.press('Dismiss');
  });

  it('draws only the rows in sight of 10,000 problems, and says what was left out', async () => {
    const problems = Array.from({ length: 10_000 }, (_, index) => ({
      id: `s:${index}`,
      kind: 'validation',
      severity: 'error',
      message: `fault ${index}.`,
      count: 1,
      location: at('main.js', index + 1),
    }));
    await importReport(report({ problems, sources: [source({ omitted: { problems: 1_234, shaders: 1 } })] }));
    await ui.sees('.notices').toContain('Left out: 1,234 problem occurrences, 1 shader.');
    await ui.act('[role=tree]', '', (element) => element.focus());
    await ui.keys('End');
    await ui.sees('.tree').toContain('fault 9998.');
    expect((await ui.outline()).length).toBeLessThan(80);
    await ui.filter('"fault 4321."');
    await ui.sees('.problem .message').toBe('fault 4321.');
  });

  it('offers stacks on every call for a problem that has none', async () => {
    await tab.visit(`
      const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.COPY_DST });
      const encoder = device.createCommandEncoder();
      for (let index = 0; index < 30_000; index++) encoder.clearBuffer(buffer, 0, 4);
      encoder.clearBuffer(buffer, 0, 8);
      encoder.finish();`);
    await ui.pick('clearBuffer');
    await ui.press('Take stacks on every call');
    onTestFinished(() => ui.tick('Stacks on every call'));
    await ui.press('Reload for full detail', '.detail');
    await ui.sees('.problem').toContain('clearBufferapp.js:5');
  });

  it('offers to record the workers that a page has started', async () => {
    tab.server.routes['/worker.js'] = `${PRELUDE} device.createBuffer(bad('in worker'));`;
    await tab.visit(`new Worker('/worker.js', { type: 'module' });`);
    await ui.sees('.notices').toContain('started 1 worker that is not recorded');
    await ui.press('Record workers and reload');
    await ui.sees('.tree').toMatch(/worker 127\.0\.0\.1:\d+\/worker\.js.*"in worker"/);
    await ui.sees('.notices').toBe('');
  });

  it('shows what another tab did before its devtools opened, offers a reload, and mixes nothing up', async () => {
    await tab.visit(`device.createBuffer(bad('this tab'));`);
    const page = await tab.browser.newPage();
    await page.goto(
      tab.publish(
        `device.onuncapturederror = () => (window.failed = true); device.createBuffer(bad('other tab')); device.queue.submit([]);`,
      ),
    );
    await page.waitForFunction('window.failed');
    const devtools = await openDevtools(page, { canPause: false });
    await devtools.setTheme('dark');
    await devtools.showPanel();
    await expect.poll(() => devtools.evaluate('document.documentElement.dataset.theme')).toBe('dark');
    const other = panelUi(devtools);
    await other.sees('.call').toBe('call not known');
    await other.tab('Overview');
    await expect
      .poll(() => other.texts('.overview .remark'))
      .toEqual([
        'Recording started late. Earlier frames, buffers and textures are missing here until you reload the page.',
        'No work has been submitted while recording.',
        'No live buffers or textures are known.',
      ]);
    await other.tab('Scopes');
    await other.press('Reload for full detail');
    await other.sees('.facts').toBe('createBuffer"other tab"app.js:1');
    await other.sees('.notices').toBe('');
    await devtools.close();
    await page.close();
    await tab.page.bringToFront();
    await ui.sees('.labels').toBe('"this tab"');
  });
});

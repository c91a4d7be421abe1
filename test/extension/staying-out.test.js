// The switches, the badge, and the loop of editing and running again. They share one browser, to keep the run short.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installExtension } from '../../src/node/devtools';
import { RECORDER_LOADED } from '../../src/page/transport/signals';
import { panelUi } from '../panel/ui';
import { BROWSERS } from '../support/browsers';
import { extensionFolder, launchForDevtools } from '../support/extension';
import { serve } from '../support/server';
import { backgroundOf } from './support/background';
import { inspect } from './support/inspect';
import { GPU_SOURCE, gpuPage, html, otherSite } from './support/pages';
import { openPopup } from './support/popup';

/** Runs in the page. A Proxy's source reads `[native code]` too, but lacks the name. */
function findWrapped() {
  const found = ['Worker', 'SharedWorker'].filter(
    (name) => !String(self[name]).includes(name) || self[name].prototype.constructor !== self[name],
  );
  for (const type of Object.getOwnPropertyNames(self).filter((name) => name.startsWith('GPU'))) {
    for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(self[type].prototype ?? {}))) {
      const functions = [member.value, member.get, member.set].filter((each) => typeof each === 'function');
      if (functions.some((each) => !String(each).includes('[native code]'))) found.push(`${type}.${key}`);
    }
  }
  return found;
}

/** Tells the top page what its first script saw, and what is wrapped once it has made a mistake. */
const probe = (label) =>
  html(`<script>
    self.findWrapped = ${findWrapped};
    self.seen = {};
    onmessage = ({ data }) => Object.assign(seen, data);
    const first = findWrapped();
    let recorder = false;
    performance.addEventListener('${RECORDER_LOADED}', () => (recorder = true));
    ${GPU_SOURCE}
    fail('${label}').then(() => top.postMessage({ ${label}: { first, later: findWrapped(), recorder } }, '*'));
  </script>`);

const UNTOUCHED = { first: [], later: [], recorder: false };
const attribute = (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;');

/** Each round makes three mistakes, of which two cause further errors, and one that the page's scope catches. */
const MISTAKES = gpuPage(`
  ready.then((device) => {
    const module = device.createShaderModule({ code: 'fn broken( {' });
    self.pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  });
  self.round = async () => {
    const device = await ready;
    for (const pipeline of [self.pipeline, null]) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      if (pipeline) pass.setPipeline(pipeline);
      pass.dispatchWorkgroups(1);
      pass.end();
      device.queue.submit([encoder.finish()]);
    }
    device.createSampler({ label: 'soft', maxAnisotropy: 0 });
    device.pushErrorScope('validation');
    device.createBuffer({ label: 'caught', size: 4, usage: 0 });
    await device.popErrorScope();
  };`);

/** What a playground runs. */
const sketch = (label) => `<!doctype html>
<p>A sketch</p>
<script type="module">
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.createBuffer({ label: '${label}', size: 4, usage: 0 });
  await device.queue.onSubmittedWorkDone();
</script>`;

const addIframe = (page, properties) =>
  page.evaluate(
    (given) => void document.body.append(Object.assign(document.createElement('iframe'), given)),
    properties,
  );

describe.each(BROWSERS)('staying out of the way in %s', (name) => {
  let server, otherPort, browser, id, background, page, tab, ui;
  const seen = () => page.evaluate('seen');
  const rounds = (count) => page.evaluate(`(async () => { for (let i = 0; i < ${count}; i++) await round(); })()`);
  const labels = () => expect.poll(async () => (await ui.texts('.labels')).sort());

  beforeAll(async () => {
    const routes = {
      '/probe': probe('child'),
      '/cross': probe('cross'),
      '/mistakes': MISTAKES,
      '/plain': html('<body>'),
    };
    [server, otherPort, browser] = await Promise.all([serve(routes), serve(routes), launchForDevtools(name)]);
    routes['/sketch'] = (request, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(sketch(request.url.split('?')[1]));
    routes['/site'] = `${probe('page')}<iframe src="/probe"></iframe>
      <iframe sandbox="allow-scripts" srcdoc="${attribute(probe('sandboxed'))}"></iframe>
      <iframe src="${otherSite(server.origin)}/cross"></iframe>`;
    id = await installExtension(browser, extensionFolder(name));
    background = backgroundOf(name, browser, id);
    page = await browser.newPage();
  });

  afterAll(() => Promise.all([browser?.close(), server?.close(), otherPort?.close()]));

  test('with devtools closed, the badge counts each mistake once, and forgets a removed iframe', async () => {
    await page.goto(`${server.origin}/mistakes`);
    await rounds(3);
    await addIframe(page, { srcdoc: sketch('passing') });
    await expect.poll(background.badge).toBe('4');
    await background.stop();
    await expect.poll(background.running).toBe(false);
    await page.evaluate(() => document.querySelector('iframe').remove());
    await expect.poll(background.running).toBe(true);
    await expect.poll(background.badge).toBe('3');
  });

  test('devtools that open late list each error once, with its call from when it comes again', async () => {
    tab = await inspect(page);
    ui = panelUi(tab.devtools);
    await tab.devtools.dock('bottom', 480);
    await ui.sees('.notices').toContain('before devtools opened');
    await expect.poll(() => ui.texts('.call')).toEqual(Array(3).fill('call not known'));
    const before = (await tab.report()).problems.map((problem) => problem.id);
    await rounds(1);
    await expect
      .poll(() => ui.texts('.call'))
      .toEqual(['createBuffer', 'call not known', 'dispatchWorkgroups', 'createSampler']);
    const { problems } = await tab.report();
    expect(problems.find(({ call }) => call === 'GPUComputePassEncoder.setPipeline').id).toBeOneOf(before);
    // Firefox sends each message only once while nothing records.
    expect(problems.find(({ call }) => call === 'GPUDevice.createSampler').count).toBe(name === 'firefox' ? 2 : 4);
    await expect.poll(background.badge).toBe('4');
  });

  test('the record toggle unwraps the calls and holds the list still, and says so', async () => {
    await ui.press('Stop recording');
    await expect.poll(() => page.evaluate(findWrapped)).not.toContain('GPUQueue.submit');
    await rounds(1);
    await page.evaluate(`fail('meanwhile')`);
    await expect.poll(background.badge).toBe('5');
    await ui.sees('.notices').toBe('Recording is off. No new problem is listed.Start recording');
    expect(await ui.texts('.call')).toHaveLength(4);

    await ui.press('Start recording', '.toolbar');
    await expect.poll(() => ui.texts('.call')).toHaveLength(5);
    await ui.sees('.notices').toContain('while recording was off');
    expect(await ui.text('.notices')).not.toContain('before devtools opened');
    expect(await page.evaluate(findWrapped)).toContain('GPUQueue.submit');
  });

  test('the badge follows mutes and Clear, and a mute holds while the call is not known', async () => {
    const mute = (call) => ui.act('.problem', call, (row) => row.querySelector('[aria-label$=ute]').click());
    await mute('dispatchWorkgroups');
    await expect.poll(background.badge).toBe('4');
    await ui.press('Clear');
    await expect.poll(background.badge).toBe('');

    await ui.press('Stop recording');
    await tab.goto(`${server.origin}/mistakes?again`);
    await rounds(2);
    await expect.poll(background.badge).toBe('2');
    await ui.sees('.empty h2').toBe('Recording is off');
    expect(await ui.text('main')).not.toContain('No errors');
    await ui.press('Unmute 1 problem');
    await expect.poll(background.badge).toBe('3');
    await ui.press('Start recording', '.toolbar');
  });

  test('srcdoc and blob iframes each show their own source, sandboxed or not', async () => {
    await tab.goto(`${server.origin}/plain`);
    await addIframe(page, { id: 'one', srcdoc: sketch('one') });
    await addIframe(page, { id: 'two', srcdoc: `\n\n${sketch('two')}`, sandbox: 'allow-scripts' });
    const blob = (label) =>
      page.evaluate((text) => URL.createObjectURL(new Blob([text], { type: 'text/html' })), sketch(label));
    await addIframe(page, { id: 'three', src: await blob('three') });
    await addIframe(page, { id: 'four', src: await blob('four'), sandbox: 'allow-scripts' });
    for (const label of ['one', 'two', 'three', 'four']) {
      await ui.pick(`"${label}"`);
      await ui.sees('.detail .source-line[aria-current]').toContain(`device.createBuffer({ label: '${label}'`);
    }
  });

  test('problems go with their iframe, but not with a restart of the background', async () => {
    const { connections } = await tab.state();
    await background.stop();
    await page.evaluate('four.remove()');
    await expect.poll(async () => (await tab.state()).connections).toBeGreaterThan(connections);
    await labels().toEqual(['"one"', '"three"', '"two"']);
    await page.evaluate(`two.srcdoc = ${JSON.stringify(sketch('edited'))}; three.src = '/sketch?moved'; one.remove()`);
    await labels().toEqual(['"edited"', '"moved"']);
    await expect.poll(background.badge).toBe('2');
  });

  test('under Preserve log they stay below the live ones, until Clear', async () => {
    await ui.tick('Preserve log');
    await page.evaluate(`three.remove(); two.srcdoc = ${JSON.stringify(sketch('latest'))}`);
    await ui.sees('.tree').toMatch(/^(?!.*earlier.*"latest").*"latest".*earlier.*earlier/);
    await expect.poll(background.badge).toBe('1');
    await ui.press('Clear');
    await ui.tab('Devices');
    await expect.poll(() => ui.texts('[role=treeitem]')).toHaveLength(1);
    await ui.tab('Scopes');
    await ui.tick('Preserve log');
  });

  test('a destroyed device collapses below a live one, and not before there is one', async () => {
    await tab.goto(`${server.origin}/mistakes?replaced`);
    await page.evaluate(`fail('old').then(() => device.destroy())`);
    await ui.sees('.tree').toMatch(/destroyed.*"old"/);
    await page.evaluate(`${GPU_SOURCE} fail('new')`);
    await ui.sees('.tree').toMatch(/^(?!.*"old").*"new".*destroyed.*\d problems$/);
    await ui.tab('Devices');
    await expect.poll(ui.outline).toEqual(['Device #2', '1 destroyed device']);
    await ui.tab('Scopes');
  });

  test('the popup switches a site off at once, and the panel follows', async () => {
    await tab.goto(`${server.origin}/site`);
    await tab.setWorkers(true);
    await expect.poll(background.badge).toBe('4');
    const popup = await openPopup(name, browser, id);
    await expect.poll(popup.text).toContain('4 problems');
    await popup.flip();
    await ui.sees('.notices').toContain('off on this site');
    await expect.poll(() => page.evaluate('findWrapped()')).toEqual([]);
    await expect.poll(background.badge).toBe('');

    await ui.tick('Off on this site');
    await expect.poll(popup.isOff).toBe(false);
    await ui.sees('.notices').toContain('This page is not recorded');
    await ui.tick('Off on this site');
    await expect.poll(popup.isOff).toBe(true);
    await popup.close();
  });

  test('on a site that is off, nothing is wrapped and no recorder comes, even with the worker switch on', async () => {
    await tab.goto(`${server.origin}/site?off`);
    // An iframe of another origin starts with the hook, and loses it before it gets its adapter.
    const cross = { later: [], recorder: false };
    await expect.poll(seen).toMatchObject({ page: UNTOUCHED, child: UNTOUCHED, sandboxed: UNTOUCHED, cross });
    await ui.sees('.empty h2').toBe('WebGPU Errors is off on this site');
    expect(await ui.text('main')).not.toMatch(/No errors|Recording/);
  });

  test('another port of the host is recorded, and so is the site inside it', async () => {
    await tab.goto(`${otherPort.origin}/probe`);
    await addIframe(page, { src: `${server.origin}/sketch?embedded` });
    await labels().toEqual(['"child"', '"embedded"']);
    expect(await ui.text('.notices')).toBe('');
    await tab.setWorkers(true);
  });

  test('the site stays off after an update of the extension, with devtools closed, until it is switched on', async () => {
    await tab.devtools.close();
    await installExtension(browser, extensionFolder(name));
    const load = async () => {
      await page.goto(`${server.origin}/probe`);
      await expect.poll(seen).toHaveProperty('child');
      return (await seen()).child;
    };
    // The browser drops registered scripts at an update, and the new background takes a moment to put them back.
    await expect.poll(load, { timeout: 60_000 }).toEqual(UNTOUCHED);

    const popup = await openPopup(name, browser, id);
    await popup.flip();
    await expect.poll(popup.text).toContain('On from the next reload');
    await popup.reload();
    await expect.poll(background.badge).toBe('1');
  });
});

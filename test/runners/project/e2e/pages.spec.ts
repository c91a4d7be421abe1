import { mergeTests, test as other, type Page } from '@playwright/test';
import { expect, test as checked } from 'webgpu-errors/playwright';

const test = mergeTests(other.extend<{ answer: number }>({ answer: 42 }), checked);

// Playwright starts a new browser after each test that fails, unless it was to fail. The report still has its errors.
const failing = test.fail;

test.use({ launchOptions: { args: ['--enable-features=Other'] } });

async function open(page: Page, url = '/'): Promise<void> {
  await page.goto(url);
  await page.evaluate('ready.then(() => {})');
}

test('a test without a page passes', ({ answer }) => expect(answer).toBe(42));

test('a page that never navigates passes', async ({ page }) => {
  await page.setContent('<p>Hello</p>');
  await expect(page.locator('p')).toHaveText('Hello');
});

test('a clean page that destroys its device, navigates and closes passes, with a silent console', async ({ page }) => {
  const printed: string[] = [];
  page.on('console', (message) => printed.push(message.text()));
  await open(page);
  await page.evaluate('ready.then((device) => device.destroy())');
  await open(page, '/?again');
  expect(await page.evaluate(`inWorker('')`)).toBe('done');
  await page.close();
  expect(printed.filter((text) => !text.startsWith('[vite]'))).toEqual([]);
});

failing('an error in the last call', async ({ page }) => {
  await open(page);
  await page.evaluate(`bad('last')`);
});

failing('an error as the page starts', async ({ page }) => {
  await page.goto('/?bad=start');
});

failing('errors just before navigating and closing', async ({ page }) => {
  await open(page);
  await page.evaluate(`bad('before-goto')`);
  await open(page, '/?next');
  await page.evaluate(`bad('before-blank')`);
  await page.goto('about:blank');
  await open(page);
  await page.evaluate(`bad('before-close')`);
  await page.close();
});

failing('errors in pages that a route serves', async ({ page }) => {
  const body = `<script>\nwindow.bad = async (label) => void (await (await navigator.gpu.requestAdapter()).requestDevice()).createBuffer({ label, size: 4, usage: 0 });</script>`;
  await page.route('https://app.test/**', (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.goto('https://app.test/one');
  await page.evaluate(`bad('routed-one')`);
  await page.goto('https://app.test/two');
  await page.evaluate(`bad('routed-two')`);
  await page.reload();
});

failing('errors in an iframe, a popup and another context', async ({ page, browser }) => {
  await open(page);
  await page.setContent('<iframe src="/"></iframe>');
  await page.frames()[1]!.evaluate(`bad('iframe')`);
  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(`void open('/')`)]);
  await popup.waitForFunction('window.bad');
  await popup.evaluate(`bad('popup')`);
  const second = await browser.newPage();
  await open(second);
  await second.evaluate(`bad('context')`);
  await second.close();
});

failing('an error with a related call', async ({ page }) => {
  await open(page);
  await page.addScriptTag({
    type: 'module',
    content: `const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      device.queue.writeBuffer(device.createBuffer({ size: 4, usage: GPUBufferUsage.INDEX }), 0, new Uint8Array(4));
      document.title = 'written';`,
  });
  await expect(page).toHaveTitle('written');
});

failing('errors in workers', async ({ page }) => {
  await open(page);
  await page.evaluate(`inWorker('bad=classic')`);
  await page.evaluate(`inWorker('bad=module', 'module')`);
  await page.evaluate(`inWorker('nested=nested')`);
  await page.evaluate(`inSharedWorker('bad=shared')`);
  await page.evaluate(`inServiceWorker('bad=service')`);
});

test('problems that are expected, ignored or cleared pass', async ({ page, webgpu }) => {
  await page.clock.install();
  await open(page);
  await page.evaluate(`bad('cleared')`);
  await webgpu.clear();
  webgpu.expectProblem('first');
  webgpu.ignore(/^second$/g);
  await page.evaluate(`bad('first').then(() => caught('second'))`);
  webgpu.expectProblem(({ kind }) => kind === 'validation');
  const { problems } = await webgpu.report();
  expect(problems).toMatchObject([{ count: 1, message: expect.stringContaining('first'), location: { line: 13 } }]);
  expect(JSON.stringify(problems)).not.toContain('cleared');
});

failing('an expected problem that does not come', async ({ page, webgpu }) => {
  webgpu.expectProblem('never');
  await open(page);
  await page.evaluate(`bad('\\x1b[31mother\\n::error::forged')`);
});

failing('a fault of the recorder', async ({ page, webgpu }) => {
  webgpu.ignore('createBuffer');
  await open(page);
  await page.evaluate(`Array.prototype.flatMap = () => { throw new Error('boom'); }; bad('fault')`);
});

failing('a page that is no secure context', async ({ page }) => {
  await page.evaluate('navigator.gpu.requestAdapter()');
});

test('a simulation reaches present and later documents and workers', async ({ page, webgpu }) => {
  await open(page);
  await webgpu.simulate('out-of-memory=4KB');
  expect(await page.evaluate('allocate()')).toBe(true);
  await open(page, '/?later');
  expect(await page.evaluate('allocate()')).toBe(true);
  await webgpu.simulate('no-adapter');
  webgpu.expectProblem('requestAdapter');
  expect(await page.evaluate('allocate()')).toBe(false);
  expect(await page.evaluate(`inWorker('')`)).toBe('no adapter');
});

test.describe('with options', () => {
  test.use({
    webgpuErrors: {
      failOn: 'warning',
      allowCaught: true,
      ignore: ['known.*'],
      engines: [/gpu\.ts/],
      simulate: 'out-of-memory=4KB',
    },
  });

  failing('only what the options leave', async ({ page }) => {
    await open(page);
    expect(await page.evaluate('allocate()')).toBe(true);
    await page.evaluate(`caught('allowed')`);
    await page.evaluate(`bad('known.bug')`);
    await page.evaluate(`ready.then((device) => void device.createSampler({ mipMapFilter: 'linear' }))`);
  });
});

test.describe('with a misspelt option', () => {
  test.use({ webgpuErrors: { failon: 'warning' } as object });
  failing('an option that does not exist', () => {});
});

test.describe('with one page for all tests', () => {
  let page: Page;
  test.beforeAll(async ({ browser, webgpu }) => {
    webgpu.expectProblem('in-hook');
    await open((page = await browser.newPage()));
    await page.evaluate(`bad('in-hook')`);
  });
  test.afterAll(() => page.close());

  for (const label of ['one', 'two'])
    failing(`the same mistake, ${label}`, () => page.evaluate(`bad('same-${label}')`));

  test('a simulation in one test', async ({ webgpu }) => {
    await webgpu.simulate('out-of-memory');
    expect(await page.evaluate('allocate()')).toBe(true);
  });

  test('the next test has neither the problems nor the simulation', async ({ webgpu }) => {
    expect(await page.evaluate('allocate()')).toBe(false);
    expect(await webgpu.report()).toMatchObject({ problems: [], devices: [{}] });
  });
});

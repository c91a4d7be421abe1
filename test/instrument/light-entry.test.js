// `webgpu-errors/light` on its own. light-entry-beside.test.js has it beside a recorder.
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { BROWSERS } from '../support/browsers';
import { bundleApp, useLightEntry } from '../support/light';
import { HEAD, lineOf, outline } from '../support/recorder';
import { STEP_NAMES } from './pages/observe';
import { SECRETS, URL_LABELS } from './pages/shader-secrets';

const FOLDER = new URL('../mistakes/', import.meta.url);
const MISTAKES = readdirSync(FOLDER).filter((name) => name.endsWith('.js'));
const UNCHANGED = readdirSync(new URL('../cases/unchanged/', import.meta.url));

const step = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...STEP_NAMES) },
  { weight: 2, arbitrary: fc.constantFrom('push validation', 'push out-of-memory', 'pop', 'pop', 'unhandled pop') },
  { weight: 1, arbitrary: fc.constantFrom('await microtask', 'await task', 'await answers') },
);
const PROGRAMS = fc.sample(fc.array(step, { minLength: 8, maxLength: 30 }), { seed: 20261231, numRuns: 6 });

/** Runs each mistake or random program on a device of its own. With `watches`, each has a watcher of its own too. */
const EACH = `
  const { observe, interpret } = await import('/test/instrument/pages/observe.js');
  const { watch } = await import('/dist/lib/light.js');
  const [seen, reports] = [{}, {}];
  for (const item of input.items) {
    const watcher = input.watches && watch();
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const adapter = await navigator.gpu.requestAdapter();
    const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 64, height: 64 }));
    const mistake = Array.isArray(item) ? null : await import('/test/mistakes/' + item);
    seen[item] = await (mistake ? observe(device, () => mistake.default({ adapter, device, canvas })) : interpret(device, item));
    if (!watcher) continue;
    reports[item] = await watcher.report();
    watcher.stop();
  }
  return JSON.stringify({ seen, reports });`;

const WRAPPED = /^(request\w+|create(ShaderModule|\w+Layout|\w+Pipeline(Async)?)|popErrorScope|configure):/;

/** What light mode can see of a full report's outline: its root errors, with the line only for a wrapped call. */
const rootsInLightMode = (whole) =>
  whole.flatMap((line) => {
    const [kind, place] = line.split(' ');
    if (/←| info| warning/.test(line) || !/^(validation|compilation|exception|rejection)$/.test(kind)) return [];
    if (WRAPPED.test(place)) return `${kind} ${place}`;
    return kind === 'validation' ? 'validation unknown:?' : [];
  });

const brief = (report) => outline(report).map((line) => line.replace(/ \(not-placed\)/g, ''));

describe.each(BROWSERS)('the light entry in %s', (browser) => {
  const { rig, run } = useLightEntry(browser);

  test('every mistake gives its root errors and nothing else, and the page cannot tell', async () => {
    // Chromium's last event races with destroy(), and loses just after a round trip such as that of report(). So it is first.
    const items = [...new Set(['encoder-error-then-destroy.js', ...MISTAKES]), ...PROGRAMS];
    const each = async (watches) => {
      await rig.open('native');
      return JSON.parse(await rig.start(rig.publish(EACH), { items, watches }));
    };
    const [native, { seen, reports }] = [await each(false), await each(true)];
    expect(Object.values(seen).flatMap(({ events }) => events).length).toBeGreaterThan(items.length / 2);
    expect(seen).toEqual(native.seen);

    const [found, expected] = [{}, {}];
    for (const file of MISTAKES) {
      const { report, firefoxReport } = await import(new URL(file, FOLDER));
      expected[file] = rootsInLightMode((browser === 'firefox' && firefoxReport) || report);
      // `observe` ends with an error of its own.
      const problems = reports[file].problems.filter(({ message }) => !message.includes('123456789'));
      found[file] = brief({ problems }).map((line) => line.replace(/ ×\d+/, ''));
    }
    expect(found).toEqual(expected);
    for (const report of Object.values(reports)) {
      expect(report.sources[0]).not.toHaveProperty('faults');
      expect(readReport(new TextEncoder().encode(JSON.stringify(report)))).toEqual(report);
    }
  });

  // Those about an event's race with a promise or with destroy() are Chromium's, and take ten seconds in Firefox.
  test.each(UNCHANGED.filter((file) => browser === 'chromium' || !/event-(before|lost)/.test(file)))(
    '%s gives what it gives natively',
    async (file) => {
      const body = `return (await import('/test/cases/unchanged/${file}')).default({ adapter: await navigator.gpu.requestAdapter(), device, canvas });`;
      await rig.open('native');
      const native = await rig.start(rig.publish(body));
      expect((await run(body)).result).toEqual(native);
    },
  );

  test('it wraps no per-frame call, asks nothing about a correct page’s objects, and puts the methods back', async () => {
    await rig.open('native');
    const result = await rig.start(
      rig.publish(`
        const types = Object.getOwnPropertyNames(window).filter((name) => /^GPU/.test(name) && window[name].prototype);
        const members = () => types.flatMap((type) => Object.entries(Object.getOwnPropertyDescriptors(window[type].prototype)).map(
          ([key, { value, get, set, ...flags }]) => ({ key, value: value ?? get, look: JSON.stringify([value?.name, value?.length, 'prototype' in Object(value), flags]) })));
        let compiled = 0;
        const { createComputePipeline } = GPUDevice.prototype;
        GPUDevice.prototype.createComputePipeline = { createComputePipeline(descriptor) { compiled++; return createComputePipeline.call(this, descriptor); } }.createComputePipeline;
        const [before, globals] = [members(), Reflect.ownKeys(window).length];
        const changed = (part) => members().filter((member, at) => member[part] !== before[at][part]).map(({ key }) => key).sort();
        const { watch } = await import('/dist/lib/light.js');
        const byImport = changed('value');
        const [first, second] = [watch(), watch()];
        const [wrapped, looks] = [changed('value'), changed('look')];
        kit.kernel(device);
        const { problems, sources } = await first.report();
        first.stop();
        const whileSecond = changed('value').length;
        second.stop();
        return { byImport, wrapped, looks, whileSecond, after: changed('value'), compiled, problems, late: sources[0].startedLate, added: Reflect.ownKeys(window).length - globals };`),
    );
    expect(result).toEqual({
      byImport: [],
      wrapped: [
        ...['configure', 'createBindGroupLayout', 'createComputePipeline', 'createComputePipelineAsync'],
        ...['createPipelineLayout', 'createRenderPipeline', 'createRenderPipelineAsync', 'createShaderModule'],
        ...['destroy', 'popErrorScope', 'pushErrorScope', 'requestAdapter', 'requestDevice'],
      ],
      looks: [],
      whileSecond: 13,
      after: [],
      compiled: 1,
      problems: [],
      late: true,
      added: 0,
    });
  });

  const MANY = `
    const entries = [{ binding: 0, visibility: 1, buffer: {} }, { binding: 0, visibility: 1, buffer: {} }];
    const layout = device.createBindGroupLayout({ entries }); // layout
    entries[1].binding = 1;
    device.createPipelineLayout({ bindGroupLayouts: [layout] });
    const module = device.createShaderModule({ code: 'fn broken( {' }); // shader
    await device.createComputePipelineAsync({ layout: 'auto', compute: { module } }).catch(() => {});
    const good = device.createShaderModule({ code: kit.KERNEL });
    for (let n = 0; n < 3; n++) device.createComputePipeline({ label: 'step ' + n, layout: 'auto', compute: { module: good, entryPoint: 'typo' } }); // pipeline
    device.pushErrorScope('validation');
    device.createSampler({ maxAnisotropy: 2 });
    device.createShaderModule({ code: 'const hidden = 1 +;' }); // hidden
    await device.popErrorScope();
    const buffer = device.createBuffer({ size: 4, usage: 0 });
    device.queue.writeBuffer(buffer, 0, new Uint32Array(1));
    try { device.createShaderModule({}); } catch {} // throws
    device.dispatchEvent(new GPUUncapturedErrorEvent('uncapturederror', { error: new GPUValidationError('made up') }));`;

  const rootsOfMany = (line) =>
    [
      `validation createBindGroupLayout:${line('layout')}`,
      `compilation createShaderModule:${line('shader')}`,
      `validation createComputePipeline:${line('pipeline')} ×3`,
      `compilation createShaderModule:${line('hidden')}`,
      `exception createShaderModule:${line('throws')}`,
      'validation unknown:?',
      'validation unknown:?',
    ].sort();

  test('each root is told once, with its line, its scope and its adapter', async () => {
    const { report, heard, line } = await run(MANY);
    expect(brief(report).sort()).toEqual(rootsOfMany(line));
    expect(heard.map(({ id }) => id)).toEqual(report.problems.map(({ id }) => id));
    for (const problem of heard) expect(problem.adapter).toEqual(report.devices[0].adapter);
    const caught = report.problems.filter(({ scope }) => scope);
    expect(caught.map(({ call, delivered }) => [call, delivered])).toEqual([
      [null, 1],
      ['GPUDevice.createShaderModule', 0],
    ]);
    expect(report.scopes.map(({ id }) => id)).toEqual(caught.map(({ scope }) => scope));
  });

  test('a destroy() in the same task hides no wrapped call’s error, and is not reported itself', async () => {
    const { report, line } = await run(`
      const module = device.createShaderModule({ code: 'fn broken( {' }); // shader
      device.createComputePipeline({ layout: 'auto', compute: { module } });
      device.createComputePipeline({ layout: 'auto', compute: { module: device.createShaderModule({ code: '' }) } }); // pipeline
      const buffer = kit.buffer(device, 'COPY_DST');
      device.destroy();
      await device.lost;
      kit.dispatch(device, kit.KERNEL, [kit.buffer(device, 'STORAGE')]);
      device.queue.writeBuffer(buffer, 0, new Uint32Array(1));
      await kit.roundTrip(device);`);
    expect(brief(report)).toEqual([
      `compilation createShaderModule:${line('shader')}`,
      `validation createComputePipeline:${line('pipeline')}`,
    ]);
    expect(report.devices[0].lost.reason).toBe('destroyed');
  });

  test('follow-ons, warnings and destroy() are reported on request', async () => {
    const { report, result, line } = await run(
      `const buffer = device.createBuffer({ size: 4, usage: 0 });
      device.queue.writeBuffer(buffer, 0, new Uint32Array(1));
      const module = device.createShaderModule({ code: 'fn f() { return; let a = 1; }' }); // warns
      const { messages } = await module.getCompilationInfo();
      await watcher.report();
      device.destroy(); // destroy
      return messages.length;`,
      { include: ['follow-ons', 'warnings', 'destroy'] },
    );
    expect(brief(report)).toEqual([
      'validation unknown:?',
      ...(result > 0 ? [`compilation createShaderModule:${line('warns')} warning`] : []),
      'validation unknown:? ← unknown:?',
      `device-lost destroy:${line('destroy')} info`,
    ]);
  });

  test('a follow-on error is reported if its root came before the watcher', async () => {
    await rig.open('native');
    const { problems } = await rig.start(
      rig.publish(`
        const buffer = device.createBuffer({ size: 4, usage: 0 });
        await kit.roundTrip(device);
        await kit.roundTrip(device);
        const watcher = (await import('/dist/lib/light.js')).watch();
        await kit.roundTrip(device);
        device.queue.writeBuffer(buffer, 0, new Uint32Array(1));
        kit.submit(device, (encoder) => encoder.clearBuffer(buffer));
        return watcher.report();`),
    );
    expect(problems).toMatchObject([{ message: expect.stringContaining('is invalid'), causedBy: null }]);
  });

  test('a scope that is popped late, a label set later and a getter give one problem each', async () => {
    const { report, result, line } = await run(`
      let reads = 0;
      device.createShaderModule({ get code() { return reads++, 'fn broken( {'; } }); // getter
      const module = device.createShaderModule({ code: kit.KERNEL });
      device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'typo' } }); // relabelled
      module.label = 'later';
      device.pushErrorScope('validation');
      device.createBindGroupLayout({ entries: [{ binding: 1e6, visibility: 1, buffer: {} }] }); // late
      await watcher.report();
      await device.popErrorScope();
      return reads;`);
    expect(brief(report)).toEqual([
      `compilation createShaderModule:${line('getter')}`,
      `validation createComputePipeline:${line('relabelled')}`,
      `validation createBindGroupLayout:${line('late')}`,
    ]);
    expect([result, report.problems[2].delivered]).toEqual([1, 1]);
  });

  test('listeners hear without report(), within their limit, and cannot disturb each other', async () => {
    const { report, heard, result } = await run(
      `const thrown = new Promise((resolve) => (window.onerror = (message) => (resolve(message), true)));
      watcher.onProblem((problem) => { problem.message = 'changed'; throw new Error('of the listener'); });
      watcher.onProblem(() => { throw new Error('removed'); })();
      device.createBuffer({ size: 4, usage: 0 });
      device.createSampler({ maxAnisotropy: 2 });
      device.queue.submit([]);
      return thrown;`,
      { maxPerMinute: 1 },
    );
    expect(result).toContain('of the listener');
    expect([heard.length, report.problems.length]).toEqual([1, 2]);
    expect(JSON.stringify([heard, report])).not.toContain('changed');
  });

  test('a shader whose messages the page has read itself is still told, with nothing else going on', async () => {
    const { result, line } = await run(`
      const told = new Promise((resolve) => watcher.onProblem(resolve));
      await device.createShaderModule({ code: 'fn broken( {' }).getCompilationInfo(); // shader
      return told;`);
    expect(result.location.line).toBe(line('shader'));
  });

  test('an error just before the page is left is still told, and none after stop()', async () => {
    const { report, heard, result, line } = await run(`
      device.createBuffer({ size: 4, usage: 0 });
      await Promise.all([new Promise((resolve) => (device.onuncapturederror = resolve)), kit.roundTrip(device)]);
      dispatchEvent(new Event('pagehide'));
      await null;
      const toldInTime = heard.length;
      device.createShaderModule({ code: 'fn broken( {' }); // before
      watcher.stop();
      device.createSampler({ maxAnisotropy: 2 });
      return toldInTime;`);
    expect([result, heard.length]).toEqual([1, 1]);
    expect(brief(report)).toEqual(['validation unknown:?', `compilation createShaderModule:${line('before')}`]);
  });

  test('a flood is folded, and the problems are bounded', async () => {
    const { report } = await run(`
      for (let n = 0; n < 2100; n++) device.createTexture({ label: 'mip ' + n, size: [1], format: 'r8unorm', usage: 4, mipLevelCount: n + 2 });
      await watcher.report();
      for (let n = 0; n < 510; n++) try { device.createShaderModule({ get code() { throw new Error('x'.repeat(n)); } }); } catch {}`);
    expect(report.problems[0].count).toBe(2100);
    expect([report.problems.length, report.sources[0].omitted.problems]).toEqual([500, 11]);
  });

  const EACH_SHADER = `
    const { shaderMistakes } = await import('/test/instrument/pages/shader-secrets.js');
    const results = [];
    for (const make of shaderMistakes(device)) {
      const [plain, asked] = [watch(), watch({ include: ['shader-text'] })];
      try { await make(); } catch {}
      results.push([(await plain.report()).problems, await asked.report()]);
      plain.stop(), asked.stop();
    }
    return results;`;

  test('shader text is left out of everything, unless it is asked for', async () => {
    const { result, heard, report } = await run(EACH_SHADER, { maxPerMinute: 100 });
    // The file that holds the programs has the word in its name.
    const text = (value) => JSON.stringify(value).replaceAll('shader-secrets.js', '');
    const leaksIn = (value) => text(value).match(new RegExp(`.{0,80}(${SECRETS.source}).{0,40}`, 'gi'));
    expect(leaksIn([heard, report])).toBeNull();
    for (const [plain] of result) {
      expect(plain).toMatchObject([{ message: expect.stringMatching(/[a-z]+ [a-z]+/), location: expect.any(Object) }]);
      expect(leaksIn(plain)).toBeNull();
    }
    const [[[first], asked]] = result;
    expect(first.compilation.messages).toMatchObject([{ lineNum: 2, linePos: 10 }]);
    expect(text(first)).toContain('lighting');
    expect(text(asked.problems[0].compilation)).toContain('secret_value');
    expect(asked.shaders).toMatchObject([
      { id: asked.problems[0].compilation.shader, code: expect.stringContaining('// secret') },
    ]);
  });

  test('credentials, queries, fragments and inline scripts are left out of everything, unless asked for', async () => {
    const fail = (name) =>
      `export default (device) => device.createShaderModule({ code: 'const a = ${name};' }); // secret`;
    rig.server.routes['/helper.js'] = fail('a');
    const { result } = await run(
      `history.replaceState(null, '', '?token=secret#secret');
      const scripts = ['/helper.js?key=secret#secret', 'data:text/javascript,' + input.data, URL.createObjectURL(new Blob([input.blob], { type: 'text/javascript' }))];
      const mistakes = input.labels.map((label) => async () => device.queue.writeBuffer(device.createBuffer({ label, size: 4, usage: 64 }), 0, new Uint32Array(1)));
      for (const url of scripts) mistakes.push(async () => (await import(url)).default(device));
      await (await navigator.gpu.requestAdapter()).requestDevice({ label: input.labels[0] });
      const results = [];
      for (const make of mistakes) {
        const [plain, asked] = [watch(), watch({ include: ['full-urls'] })];
        await make();
        results.push([await plain.report(), await asked.report()]);
        plain.stop(), asked.stop();
      }
      return results;`,
      {},
      { labels: URL_LABELS, data: fail('b'), blob: fail('c') },
    );
    for (const [plain, asked] of result) {
      expect(plain.problems).toHaveLength(1);
      expect(JSON.stringify(plain)).not.toMatch(/secret/);
      expect(asked.sources[0].url).toMatch(/\?token=secret#secret$/);
    }
    const problems = (which) => result.map((reports) => reports[which].problems[0]);
    expect(problems(0)[0].message).toMatch(/https:\/\/cdn\.example\/mesh\.bin["']/);
    const urls = problems(0).flatMap(({ location }) => location?.url ?? []);
    expect(urls).toEqual([`${rig.server.origin}/helper.js`, 'data:', 'blob:']);
    for (const problem of problems(1).slice(0, -1)) expect(JSON.stringify(problem)).toContain('secret');
  });

  test('a failed request has its line, also in a worker', async () => {
    const source = `const { watch } = await import('/dist/lib/light.js');
      const watcher = watch();
      const adapter = await navigator.gpu.requestAdapter();
      await adapter.requestDevice({ requiredLimits: { maxBindGroups: 1e6 } }).catch(() => {}); // device
      const missing = await navigator.gpu.requestAdapter({ featureLevel: 'unheard of' }).catch(() => null); // adapter
      postMessage([await watcher.report(), missing === null]);`;
    rig.server.routes['/worker.js'] = source;
    await rig.open('native');
    const [report, isMissing] = await rig.page.evaluate(
      () =>
        new Promise(
          (resolve) => (new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => resolve(data)),
        ),
    );
    expect(brief(report)).toEqual([
      `rejection requestDevice:${lineOf(source, '// device')}`,
      ...(isMissing ? [`rejection requestAdapter:${lineOf(source, '// adapter')}`] : []),
    ]);
    expect(report.sources[0].kind).toBe('worker');
  });

  test('bundled and minified into the app’s own file, it gives the app’s call', async () => {
    const code = await bundleApp(`
      import { watch } from 'webgpu-errors/light';
      const watcher = watch();
      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      device.createShaderModule({ code: 'fn broken( {' });
      window.report = await watcher.report();`);
    Object.assign(rig.server.routes, {
      '/app.js': code,
      '/app': `${HEAD}<script type="module" src="/app.js"></script>`,
    });
    await rig.open('app');
    const { problems } = await (await rig.page.waitForFunction('window.report')).jsonValue();
    const [{ line, column }] = problems[0].stack;
    expect(code.split('\n')[line - 1].slice(column - 1)).toMatch(/^createShaderModule\(\{code:.fn broken/);
  });
});

describe.runIf(BROWSERS.includes('chromium'))('the light entry when the GPU gives up', () => {
  const { rig, run } = useLightEntry('chromium', { own: [] });

  test('a lack of memory and a lost device are told, the loss within its own task', async () => {
    await run(`
      device.createTexture({ size: [8192, 8192, 256], format: 'rgba32float', usage: GPUTextureUsage.COPY_DST });
      window.atLoss = device.lost.then(() => {}).then(() => heard.map(({ kind, severity, reason }) => ({ kind, severity, reason })));`);
    await (await rig.browser.target().createCDPSession()).send('Browser.crashGpuProcess');
    expect(await rig.page.evaluate('atLoss')).toEqual([
      { kind: 'out-of-memory', severity: 'error' },
      { kind: 'device-lost', severity: 'error', reason: 'unknown' },
    ]);
  });
});

import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, SPEND_START_UP, useRecorder } from '../support/recorder';

/** `hidden` encodes a pass whose draws leave nothing. */
const START = `const { Scene, joinRecorder, depthAt } = await import('/test/examine/pages/scene.js');
  const client = joinRecorder();
  const s = new Scene(device, canvas);
  const status = async () => (await client.report()).sources[0].examination;
  const hidden = (scene = s, count = 1, options = {}) => {
    const pass = scene.pass(options);
    scene.use(pass, { at: depthAt(2) });
    for (let i = 0; i < count; i++) pass.draw(6); // hidden
    return pass;
  };`;

const counts = (state, frames, draws, examined = draws) => ({
  state,
  frames,
  draws,
  examined,
  invisible: examined,
  skipped: [],
});
const found = (report) =>
  advice(report)
    .filter(({ advice: { rule } }) => rule === 'invisible-draw' || rule === 'nothing-on-canvas')
    .map(
      ({ advice: { rule, reason }, location, count, severity }) =>
        `${reason ?? rule}:${location?.line} ×${count} ${severity}`,
    );

describe.each(BROWSERS)('asking why nothing is drawn in %s', (browser) => {
  const rig = useRecorder(browser);
  const record = (body) => rig.record(START + body);

  test('waits for a whole frame, and gives up, joins and is cancelled as asked', async () => {
    const { result, report, line } = await record(`
      await s.endFrame(hidden());
      const unasked = await status();
      s.submit(hidden());
      const timedOut = client.explain(20);
      await s.endFrame(hidden());
      const states = [await timedOut];
      const endless = client.explain(Infinity);
      states.push(await client.explain(1), await status());
      client.cancelExplain();
      states.push(await endless);
      const both = [client.explain(10000)];
      await s.endFrame(s.pass());
      s.submit(hidden());
      both.push(client.explain(1));
      await s.endFrame(hidden());
      await s.endFrame(hidden());
      return { unasked, states, both: await Promise.all(both) };`);
    expect(result).toEqual({
      states: ['no-frame', 'no-frame', 'waiting', 'cancelled'].map((state) => counts(state, 0, 0)),
      both: [counts('done', 1, 2), counts('done', 1, 2)],
    });
    expect(found(report)).toEqual([`clipped:${line('hidden')} ×2 warning`]);
  });

  test('adds a second answer to the same problem, forgets both on clear, and has none unless recording', async () => {
    const { result, report } = await record(`
      for (let round = 0; round < 2; round++) await Promise.all([client.explain(10000), s.endFrame(hidden())]);
      const { problems } = await client.report();
      client.clear();
      const cleared = await status();
      webgpuErrors.configure({ mode: 'light' });
      client.configure({ mode: 'light' });
      return { problems, cleared, light: await client.explain(Infinity) };`);
    expect(found(result)).toEqual([expect.stringMatching(/^clipped:\d+ ×2/)]);
    expect(result).toEqual({ problems: expect.anything(), light: counts('no-frame', 0, 0) });
    expect(report.problems).toEqual([]);
  });

  test('shows progress in a large frame of a heavy page, with its line, and can be cancelled in one', async () => {
    const { result, report, line } = await record(`${SPEND_START_UP}
      await s.endFrame(hidden(s, 600));
      const progress = new Set();
      const stop = client.subscribe(({ source }) => progress.add(source.examination.examined));
      const examining = client.explain(10000);
      s.submit(hidden(s, 600));
      client.flush();
      const done = await examining;
      client.flush();
      stop();
      const cancelling = client.explain(10000);
      await s.endFrame(s.pass());
      s.submit(hidden(s, 600));
      client.cancelExplain();
      await device.queue.onSubmittedWorkDone();
      return { progress: [...progress], done, cancelled: await cancelling };`);
    expect([result.progress[0], result.progress.at(-1)]).toEqual([0, 600]);
    expect(result.done).toEqual(counts('done', 1, 600));
    expect(result.cancelled).toEqual(counts('cancelled', 1, 600, 0));
    expect(found(report)).toEqual([`clipped:${line('hidden')} ×600 warning`]);
  });

  test('the setting examines the first frames of each device, however few, and a report waits for them', async () => {
    const { result, report, line } = await record(`
      client.configure({ explain: true });
      s.submit(hidden());
      const once = await status();
      for (let frame = 0; frame < 4; frame++) await s.endFrame(hidden());
      const second = new Scene(await (await navigator.gpu.requestAdapter()).requestDevice());
      second.submit(hidden(second));
      return once;`);
    expect(result).toEqual(counts('done', 1, 1));
    expect(report.sources[0].examination).toEqual(counts('done', 4, 4));
    expect(found(report)).toEqual([`clipped:${line('hidden')} ×4 warning`]);
  });

  test('frames that prepare textures do not use up the setting, and are no longer warned of once one is shown', async () => {
    const { result, report, line } = await record(`
      client.configure({ explain: true });
      s.screen();
      for (let frame = 0; frame < 5; frame++) {
        const pass = s.encoder.beginRenderPass(s.to()); // offscreen
        s.use(pass).draw(6);
        await s.endFrame(pass);
      }
      const { problems } = await client.report();
      await s.endFrame(hidden(s, 1, { colour: s.screen() }));
      return { problems };`);
    expect(found(result)).toEqual([`nothing-on-canvas:${line('offscreen')} ×1 warning`]);
    expect(found(report)).toEqual([
      `nothing-on-canvas:${line('offscreen')} ×1 info`,
      `clipped:${line('hidden')} ×1 warning`,
    ]);
    expect(report.sources[0].examination).toMatchObject({ state: 'done', frames: 4 });
  });

  test('lists as not examined what is older than the recording, and what a destroyed device leaves open', async () => {
    const { result, report } = await record(`
      const setMode = (mode) => [webgpuErrors, client].forEach((each) => each.configure({ mode }));
      setMode('idle');
      const old = s.to();
      const pipeline = s.pipeline();
      const bundle = s.use(s.bundleEncoder()).finish();
      setMode('recording');
      s.encoder = device.createCommandEncoder();
      const examining = client.explain(10000);
      let pass = s.use(s.encoder.beginRenderPass(old));
      pass.draw(6);
      pass.end();
      pass = s.pass();
      pass.setPipeline(pipeline);
      pass.draw(6);
      pass.executeBundles([bundle]);
      s.use(pass).draw(6);
      s.submit(pass);
      device.destroy();
      return examining;`);
    expect(result).toMatchObject({ state: 'done', draws: 4, examined: 0 });
    expect(result.skipped.map(({ why }) => why)).toEqual(
      [
        'a view that was made before',
        'pipeline or shader was made before',
        'destroyed or lost',
        'bundle are not known',
      ].map((words) => expect.stringContaining(words)),
    );
    expect(found(report)).toEqual([]);
  });

  test('a worker is examined like a document', async () => {
    rig.server.routes['/drawing-worker.js'] = `importScripts('/dist/standalone/webgpu-errors.js');
      webgpuErrors.configure({ explain: true });
      (async () => {
        const { Scene } = await import('/test/examine/pages/scene.js');
        const s = new Scene(await (await navigator.gpu.requestAdapter()).requestDevice(), new OffscreenCanvas(16, 16));
        const pass = s.use(s.pass({ colour: s.screen() }), { primitive: { cullMode: 'front' } });
        pass.draw(6);
        s.submit(pass);
        postMessage(await webgpuErrors.report());
      })();`;
    const { result } = await record(`
      const worker = new Worker('/drawing-worker.js');
      return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));`);
    expect(found(result)).toEqual(['culled:7 ×1 warning']);
    expect(result.sources[0].faults).toBeUndefined();
  });
});

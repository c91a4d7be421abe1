import { describe, expect, test } from 'vitest';
import { PageScope } from '../../../src/instrument/model/page-scope';
import { Pauses } from '../../../src/instrument/pause/pauses';
import { EncoderFailures } from '../../../src/instrument/problems/encoder-failures';
import { createParts } from './support/parts';

async function setUp(settings) {
  const parts = await createParts(settings);
  const { model, store, problems, device } = parts;
  /** A test gives a probe's answer in place of the object that the call made. */
  const probes = { asked: 0, isValid: (_device, _call, answer) => (probes.asked++, answer) };
  const pauses = new Pauses(model, store, problems.rows, new EncoderFailures(model, problems), probes);
  parts.onCounted = (failure, row) => pauses.afterCall.atFailure(failure, row);

  const stops = new Map();
  store.listeners.add(
    ({ source: { pause } }) => pause && stops.set(pause.id, `${pause.timing} ${pause.location.line}`),
  );
  const returned = (call, answer, probe) => (pauses.atReturn({ call, device, probe }, answer, [])?.(), call);
  return Object.assign(parts, {
    pauses,
    probes,
    stops: () => [...stops.values()],
    /** `isValid` is what the probe finds: true, false, or undefined when it cannot tell. */
    create: (line, isValid, descriptor = { usage: 0 }) =>
      returned(parts.call('createBuffer', line, [descriptor]), isValid),
    bind: (line, isValid, buffer) => returned(parts.call('createBindGroup', line, [{ entries: [buffer] }]), isValid),
    submit: (line, isValid, ...buffers) =>
      returned(parts.call('submit', line, [buffers]), undefined, { verdict: () => isValid }),
    problem: () => [...store.record.problems.values()][0],
  });
}

describe('the decision to pause', () => {
  test('is no while pausing is off, and costs no probe', async () => {
    const { create, fail, stops, probes } = await setUp({ pause: 'off' });
    fail(create(10, false));
    expect([stops(), probes.asked]).toEqual([[], 0]);
  });

  test('stops in a call that a probe shows to be invalid, not again at its verdict, and then names its problem', async () => {
    const { create, fail, stops, store, problem } = await setUp({ pause: 'every' });
    create(9, true);
    const call = create(10, false);
    expect(store.source.missedPause).toMatchObject({ problem: null, message: null });
    fail(call, 'No usage.');
    expect(stops()).toEqual(['in-call 10']);
    expect(store.source.missedPause).toMatchObject({ problem: problem().id, message: 'No usage.' });
  });

  test('stops after the call when the probe cannot tell', async () => {
    const { create, fail, stops } = await setUp({ pause: 'every' });
    const call = create(10, undefined);
    expect(stops()).toEqual([]);
    fail(call);
    expect(stops()).toEqual(['after-call 10']);
  });

  test.each([
    ['first', ['in-call 10', 'in-call 10']],
    ['every', ['in-call 10', 'in-call 11', 'in-call 10']],
  ])("with '%s', stops for no repeat until it is armed again", async (pause, expected) => {
    const { create, fail, stops, pauses } = await setUp({ pause });
    for (const [line, size] of [
      [10, 4],
      [10, 8],
      [11, 4],
    ])
      fail(create(line, false, { size }));
    pauses.round.restart();
    fail(create(10, false, { size: 4 }));
    expect(stops()).toEqual(expected);
  });

  test('does not stop for what only follows from a failure, before or after that verdict', async () => {
    const { create, bind, submit, fail, stops, probes } = await setUp({ pause: 'every' });
    const buffer = create(10, false);
    const early = bind(11, false, buffer.result);
    submit(12, false, early.result);
    [buffer, early].forEach((call) => fail(call));
    fail(bind(13, false, buffer.result));
    expect([stops(), probes.asked]).toEqual([['in-call 10'], 1]);
  });

  test('lets a stop in a submit stand for the earlier call that spoilt it', async () => {
    const { call, submit, fail, stops } = await setUp({ pause: 'every' });
    const finish = call('finish', 10);
    finish.result.pending = true;
    const spoilt = submit(11, false, finish.result);
    [finish, spoilt].forEach((each) => fail(each));
    expect(stops()).toEqual(['in-call 11']);
  });

  test.each([
    [true, 'validation', ['in-call 10']],
    [false, 'validation', []],
    [false, 'internal', ['in-call 10']],
  ])("with pauseOnCaught %s, inside the page's %s scope", async (pauseOnCaught, filter, expected) => {
    const { create, fail, stops, device } = await setUp({ pause: 'every', pauseOnCaught });
    device.innermostScope = new PageScope(device, filter, null, null);
    fail(create(10, false));
    expect(stops()).toEqual(expected);
  });

  test.each([
    [false, ['in-call 11']],
    [true, ['in-call 10', 'in-call 11']],
  ])('with pauseOnMuted %s, for a muted line and another', async (pauseOnMuted, expected) => {
    const { create, fail, stops, settings, problem } = await setUp({ pause: 'off' });
    fail(create(10, false));
    Object.assign(settings, { pause: 'every', pauseOnMuted, muted: [problem().signature] });
    for (const line of [10, 11]) fail(create(line, false));
    expect(stops()).toEqual(expected);
  });

  test('leaves the stop to the repeat of a call that was made before pausing was armed', async () => {
    const { create, fail, stops, settings, pauses } = await setUp({ pause: 'off' });
    const earlier = create(10, false);
    settings.pause = 'first';
    pauses.round.restart();
    fail(earlier);
    create(10, false);
    expect(stops()).toEqual(['in-call 10']);
  });

  test('stops once for an exception and its repeats', async () => {
    const { call, pauses } = await setUp({ pause: 'every' });
    const thrown = [
      [10, 'Size 3 is odd.'],
      [10, 'Size 5 is odd.'],
      [11, 'Size 3 is odd.'],
      [10, 'The size is missing.'],
    ];
    const stops = thrown.map(([line, message]) => pauses.inCall.atException(call('createSampler', line), message, []));
    const why = 'createSampler threw an exception.';
    expect(stops.map((stop) => stop?.pause.why)).toEqual([why, undefined, why, why]);
  });

  test('claims no pause when the debugger statement returns at once', async () => {
    const { create, store } = await setUp({ pause: 'every' });
    create(10, false);
    expect(store.source).toMatchObject({ pause: null, missedPause: { state: 'resumed', location: { line: 10 } } });
  });
});

describe('a breakpoint', () => {
  async function withBreakpoint() {
    const parts = await setUp({ pause: 'off' });
    parts.fail(parts.create([10, 20], undefined));
    parts.settings.breakpoint = { id: 'first', occurrence: parts.problem().occurrence };
    return parts;
  }

  test('passes other lines and valid calls from its own, stops once, and again under a new id', async () => {
    const { create, stops, settings } = await withBreakpoint();
    create([11, 20], false);
    create([10, 20], true, { usage: 8 });
    create([10, 21], false, { usage: 1024 });
    expect(stops()).toEqual([]);
    for (let i = 0; i < 2; i++) create([10, 20], undefined);
    expect(stops()).toEqual(['in-call 10']);
    settings.breakpoint = { ...settings.breakpoint, id: 'second' };
    create([10, 20], false);
    expect(stops()).toEqual(['in-call 10', 'in-call 10']);
  });

  test('stops after the call when its failure comes back in a form that it did not recognise', async () => {
    const { create, fail, stops } = await withBreakpoint();
    create([10, 20], true, { usage: 8 });
    fail(create([10, 20], undefined, { usage: 1024 }));
    expect(stops()).toEqual(['after-call 10']);
  });

  test('does not stop a document that is about to be reloaded', async () => {
    const { create, fail, stops, settings, store } = await withBreakpoint();
    settings.breakpoint.except = [store.source.id];
    fail(create([10, 20], false));
    expect(stops()).toEqual([]);
  });
});

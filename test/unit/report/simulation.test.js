import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { simulate, watch } from '../../../src/library';
import { parseSimulation } from '../../../src/protocol/simulation';
import { fails } from '../../../src/report/failure-policy';
import { simulationsIn } from '../../../src/report/simulated';

test.each([
  ['out-of-memory=4MB', { bytes: 4 * 1024 * 1024 }],
  ['out-of-memory=1.5 GiB', { bytes: 1.5 * 1024 ** 3 }],
  ['out-of-memory=512kb', { bytes: 512 * 1024 }],
  ['out-of-memory=100', { bytes: 100 }],
  ['out-of-memory', { bytes: 0 }],
  ['internal', { label: null }],
  ['internal= a=b ', { label: ' a=b ' }],
  ['device-lost', { afterMs: 0 }],
  ['device-lost=now', { afterMs: 0 }],
  ['device-lost=2', { afterMs: 2000 }],
  ['device-lost=.5s', { afterMs: 500 }],
  ['device-lost=250ms', { afterMs: 250 }],
  ['no-adapter', {}],
  ['minimum', {}],
])('%s is understood', (what, values) => {
  expect(parseSimulation(what)).toEqual({ kind: what.split('=')[0], ...values });
});

test.each([
  ['out-of-memory=', 'needs a size'],
  ['out-of-memory=-1', 'needs a size'],
  ['out-of-memory=4s', 'needs a size'],
  ['out-of-memory=4constructor', 'needs a size'],
  ['internal=', 'needs a pipeline'],
  ['device-lost=4MB', 'needs a time'],
  ['device-lost=2000m', 'up to a day'],
  ['minimum=1', 'takes no value'],
  ['', 'cannot be simulated'],
  [{ minimum: true }, 'is a string'],
])('%j is refused, with the reason', (what, reason) => {
  expect(parseSimulation(what)).toContain(reason);
  expect(() => simulate(what)).toThrow(reason);
});

test('no text gives an amount that is not a finite number', () => {
  const texts = fc.tuple(fc.constantFrom('out-of-memory=', 'device-lost='), fc.stringMatching(/^[-\d.eE msGB]{0,6}$/));
  const isSound = ([kind, value]) => {
    const parsed = parseSimulation(kind + value);
    const amount = parsed.bytes ?? parsed.afterMs;
    return typeof parsed === 'string' || (Number.isFinite(amount) && amount >= 0);
  };
  fc.assert(fc.property(texts, isSound), { seed: 1, numRuns: 2000 });
});

test('a light or a stopped watcher refuses to simulate', () => {
  const [light, stopped] = [watch({ mode: 'light' }), watch()];
  stopped.stop();
  expect(() => light.simulate('minimum')).toThrow("needs the mode 'full'");
  expect(() => stopped.simulate('minimum')).toThrow('has been stopped');
  light.stop();
});

test('simulations stay apart on a page that has fixed Math.random', async () => {
  const random = vi.spyOn(Math, 'random').mockReturnValue(0.5);
  onTestFinished(() => random.mockRestore());
  const watcher = watch();
  onTestFinished(() => watcher.stop());
  watcher.simulate('minimum');
  watcher.simulate('no-adapter');
  expect((await watcher.report()).sources[0].simulations).toEqual([{ what: 'no-adapter', hits: 0 }]);
});

test('hits add up over sources, but not over two clients of one source', () => {
  const minimum = (hits) => ({ what: 'minimum', hits });
  const sources = [{ simulations: [minimum(2), minimum(1)] }, {}, { simulations: [minimum(3)] }];
  expect(simulationsIn(sources)).toEqual([minimum(5)]);
});

test.each([
  [{ simulated: true, noticed: true }, false],
  [{ simulated: true, noticed: false }, true],
  [{ scope: 's1' }, true],
])('an error with %j fails a check: %s', (fields, expected) => {
  expect(fails({ kind: 'out-of-memory', severity: 'error', scope: null, ...fields }, { failOn: 'error' })).toBe(
    expected,
  );
});

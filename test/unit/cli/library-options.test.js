import { expect, test } from 'vitest';
import { collectRule } from '../../../src/cli/options';
import { watch } from '../../../src/library';
import { watchPage } from '../../../src/library/automation';

test.each([
  [{ explain: 'yes' }, `"explain" must be true or false, not 'yes'.`],
  [{ disabledAdvice: 'unknown-member' }, '"disabledAdvice" must be an array of rule ids'],
  [
    { disabledAdvice: ['unknown-members'] },
    /"unknown-members" is no rule with a switch\. The rules are .*unknown-member/,
  ],
  [{ disabledAdvice: ['invisible-draw'] }, 'no rule with a switch'],
])('watch and watchPage refuse %j', async (options, message) => {
  expect(() => watch(options)).toThrow(message);
  await expect(watchPage({}, options)).rejects.toThrow(message);
});

test('--disable-advice can be repeated, and names the rules when it gets none of them', () => {
  expect(collectRule('not-requested', collectRule('unknown-member'))).toEqual(['unknown-member', 'not-requested']);
  expect(() => collectRule('toString')).toThrow(/"toString" is no rule.*not-requested/);
});

test.each([
  [{ timeout: -1 }, '"timeout" must be a number of milliseconds'],
  [{ timeout: NaN }, '"timeout" must be a number of milliseconds'],
  [{ signal: new AbortController() }, '"signal" must be an AbortSignal'],
  [{ onProgress: true }, '"onProgress" must be a function'],
  [1000, '"options" must be an object'],
])('explain refuses %j', async (options, message) => {
  const watcher = watch();
  await expect(watcher.explain(options)).rejects.toThrow(message);
  watcher.stop();
});

test('explain needs full mode, and a watcher that has not been stopped', async () => {
  expect(() => watch({ mode: 'light', explain: true })).toThrow(`needs the mode 'full'`);
  const [light, stopped] = [watch({ mode: 'light' }), watch()];
  stopped.stop();
  await expect(light.explain()).rejects.toThrow(`needs the mode 'full'`);
  await expect(stopped.explain()).rejects.toThrow('has been stopped');
  light.stop();
});

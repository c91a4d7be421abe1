import { runInThisContext } from 'node:vm';
import { describe, test } from 'vitest';
import { faults } from '../../../../src/instrument/platform/faults';
import { Recorder } from '../../../../src/instrument/recorder';
import { DEFAULT_SETTINGS } from '../../../../src/protocol/messages';
import * as kit from '../../../instrument/pages/kit';
import { eachCase, expectAdvice } from '../../../support/rule-cases';
import { inertCanvas, refused } from './inert-webgpu';

/** Runs the body of an async function under a real recorder that has only these rules, and gives the report. */
export async function recordInNode(rules, code, { clock, settings, given } = {}) {
  // Faults are counted for the whole process, and one test's must not show in the next.
  Object.assign(faults, { count: 0, first: '' });
  const recorder = new Recorder(rules, { onRequest() {}, onProblem() {} }, clock);
  recorder.configure({ ...DEFAULT_SETTINGS, ...settings }, true);
  try {
    const request = () => navigator.gpu.requestAdapter();
    const scope = {
      adapter: await request(),
      device: await (await request()).requestDevice(),
      canvas: inertCanvas(),
      kit,
      refused,
      ...given,
    };
    const source = `(async function run({ ${Object.keys(scope)} }) {${code}\n})`;
    await runInThisContext(source, { filename: 'http://app.test/main.js' })(scope);
    return await recorder.report();
  } finally {
    recorder.configure({ ...DEFAULT_SETTINGS, mode: 'idle' }, false);
  }
}

/** Runs a rule's `valid` and `invalid` cases in Node; see `test/support/rule-cases.js`. */
export function testRule(rule, cases) {
  describe(rule.meta.id, () => {
    test.each(eachCase(cases))('%s', async (_, each) => {
      const answers = { missingCapabilities: async () => each.missingCapabilities ?? null };
      const withAnswers = { ...rule, create: (context) => rule.create({ ...context, ...answers }) };
      expectAdvice(await recordInNode([withAnswers], each.code), rule.meta.id, each);
    });
  });
}

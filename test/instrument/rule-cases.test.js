// The rule tester runs these cases in Node, on interfaces that validate nothing. Here they run on the real WebGPU.
import { describe, test } from 'vitest';
import { RULE_TITLES } from '../../src/report/rules';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { casesOf, eachCase, expectAdvice } from '../support/rule-cases';

describe.each(BROWSERS)("the rules' cases in %s", (browser) => {
  const rig = useRecorder(browser);

  describe.each(Object.keys(RULE_TITLES))('%s', (id) => {
    test.each(eachCase(casesOf(id)))('%s', async (_, each) => {
      const { report } = await rig.record(`const refused = (work) => work(); ${each.code}`);
      expectAdvice(report, id, each);
    });
  });
});

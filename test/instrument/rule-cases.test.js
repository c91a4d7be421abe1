// The rule tester runs these cases in Node, on interfaces that validate nothing. Here they run on the real WebGPU.
import { beforeAll, describe, expect, test } from 'vitest';
import { isAboutErrors, RULE_TITLES } from '../../src/report/rules';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { casesOf, eachCase, expectAdvice } from '../support/rule-cases';

const IDS = Object.keys(RULE_TITLES);

describe.each(BROWSERS)("the rules' cases in %s", (browser) => {
  const rig = useRecorder(browser);

  describe.each(IDS.filter(isAboutErrors))('%s', (id) => {
    test.each(eachCase(casesOf(id)))('%s', async (_, each) => {
      const { report } = await rig.record(`const refused = (work) => work(); ${each.code}`);
      expectAdvice(report, id, each);
    });
  });

  // These raise no error, so the cases of one rule can share a document. Each has its own device.
  describe.each(IDS.filter((id) => !isAboutErrors(id)))('%s', (id) => {
    const seen = new Set();
    beforeAll(() => rig.open());

    test.each(eachCase(casesOf(id)))('%s', async (_, each) => {
      await rig.start(rig.publish(each.code));
      const report = await rig.report();
      const problems = report.problems.filter((problem) => !seen.has(problem.id) && seen.add(problem.id));
      expect(problems.filter(({ kind }) => kind !== 'advice').map(({ message }) => message)).toEqual([]);
      expectAdvice({ ...report, problems }, id, each);
    });
  });
});

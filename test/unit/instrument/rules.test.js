import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { RULES_PAGE, rulesPage } from '../../../scripts/rule-table';
import { allRules } from '../../../src/instrument/all-rules';
import { RULE_TITLES } from '../../../src/report/rules';
import { casesOf } from '../../support/rule-cases';
import { testRule } from './support/rule-tester';

const IDS = Object.keys(RULE_TITLES);

describe('the catalogue', () => {
  test('has a line for each file of a rule, under the id that the rule has', () => {
    const files = readdirSync('src/instrument/rules').filter((name) => name.endsWith('.ts'));
    expect(files.sort()).toEqual(IDS.map((id) => `${id}.ts`).sort());
    expect(allRules().map(({ meta }) => meta.id)).toEqual(IDS);
  });

  test('is what the docs list (if not, run `npm run generate`)', async () => {
    expect(readFileSync(RULES_PAGE, 'utf8')).toBe(await rulesPage());
  });

  test.each(IDS)('%s has valid and invalid cases in test/rules', (id) => {
    expect(casesOf(id)?.valid.length).toBeGreaterThan(0);
    expect(casesOf(id)?.invalid.length).toBeGreaterThan(0);
  });
});

for (const rule of allRules()) if (casesOf(rule?.meta.id)) testRule(rule, casesOf(rule.meta.id));

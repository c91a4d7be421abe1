/** The table of rules in docs/rules.md, from the catalogue and each rule's `meta`. */
import { readFile } from 'node:fs/promises';
import { format, resolveConfig } from 'prettier';
import type { Rule } from '../src/instrument/rules/engine/rule';
import { RULE_TITLES } from '../src/report/rules';

export const RULES_PAGE = 'docs/rules.md';

const TABLE = /^\| Rule +\| Finds .*\n(\|.*\n)+/m;

async function rowOf(id: string): Promise<string> {
  const { rule } = (await import(`../src/instrument/rules/${id}.ts`)) as { rule: Rule };
  return `| [\`${id}\`](#${id}) | ${rule.meta.finds} | ${rule.meta.locatedAt} |\n`;
}

/** The whole page, with its table brought up to date. */
export async function rulesPage(): Promise<string> {
  const page = await readFile(RULES_PAGE, 'utf8');
  if (!TABLE.test(page)) throw new Error(`${RULES_PAGE} has no table with the columns Rule and Finds.`);
  const rows = await Promise.all(Object.keys(RULE_TITLES).map(rowOf));
  const table = `| Rule | Finds | Located at |\n| - | - | - |\n${rows.join('')}`;
  return format(
    page.replace(TABLE, () => table),
    { ...(await resolveConfig(RULES_PAGE)), parser: 'markdown' },
  );
}

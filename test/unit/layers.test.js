// The project itself is checked by `npm run lint`. This shows that the check refuses what it should.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { cruise } from 'dependency-cruiser';
import { expect, onTestFinished, test } from 'vitest';
import config from '../../.dependency-cruiser';

/** Each is an import of types alone: from, to, and the rules that forbid it. */
const IMPORTS = [
  ['src/instrument/wrappers/a', 'src/instrument/model/b'],
  ['src/instrument/rules/c', 'src/instrument/rules/engine/rule'],
  ['src/instrument/model/d', 'src/instrument/problems/e', 'layers'],
  ['src/instrument/problems/record/f', 'src/instrument/problems/g', 'layers'],
  ['src/report/h', 'src/protocol/i', 'layers'],
  ['panel/components/j', 'panel/k', 'layers'],
  ['src/instrument/rules/l', 'src/instrument/problems/m', 'rule-reads-the-model'],
  ['src/instrument/rules/n', 'src/instrument/rules/engine/runner', 'rule-reads-the-model'],
  ['src/instrument/pause/o', 'src/instrument/rules/p', 'pausing-knows-no-rules'],
  ['src/instrument/q', 'src/instrument/new/r', 'unlisted-folder'],
  ['src/page/s', 'node_modules/library/t', 'no-dependencies-in-the-page', 'one-way-to-the-parser'],
  ['src/instrument/wrappers/u', 'src/analysis/wgsl/reflect', 'one-way-to-the-parser'],
];

test('an import against the layers is refused, and one along them is not', async () => {
  const baseDir = mkdtempSync(join(tmpdir(), 'layers-'));
  onTestFinished(() => rmSync(baseDir, { recursive: true }));
  function write(path, text) {
    mkdirSync(dirname(join(baseDir, path)), { recursive: true });
    writeFileSync(join(baseDir, `${path}.ts`), text);
  }
  for (const [from, to] of IMPORTS) {
    write(from, `import type { T } from './${relative(dirname(from), to).replaceAll('\\', '/')}';`);
    write(to, 'export type T = 1;');
  }
  const options = {
    ...config.options,
    tsConfig: undefined,
    baseDir,
    validate: true,
    ruleSet: { forbidden: config.forbidden },
  };
  const { output } = await cruise(['src', 'panel'], options);
  const found = output.summary.violations.map(({ from, to, rule }) => `${from} ${to} ${rule.name}`);
  const expected = IMPORTS.flatMap(([from, to, ...rules]) => rules.map((rule) => `${from}.ts ${to}.ts ${rule}`));
  expect(found.sort()).toEqual(expected.sort());
});

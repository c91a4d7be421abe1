import { readFileSync } from 'node:fs';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { isDependency } from '../../../src/report/dependency';
import { SourceMapper } from '../../../src/report/source-maps';
import { at, problem } from './build';

test.each([
  'node_modules/engine/index.js',
  'C:\\app\\node_modules\\engine\\index.js',
  'webpack://app/./node_modules/engine/index.js',
  'http://localhost:5173/node_modules/.vite/deps/engine.js?v=1',
  'http://localhost:5173/.cache/.vite/deps/engine.js?v=1',
  'https://cdn.jsdelivr.net/npm/engine@1/+esm',
  'https://unpkg.com/engine',
  'https://esm.sh/engine@1/es2022/engine.mjs',
  'https://cdnjs.cloudflare.com/ajax/libs/engine/1/engine.js',
  'https://cdn.skypack.dev/engine',
  'https://ga.jspm.io/npm:engine@1/index.js',
])('%s is a dependency', (url) => expect(isDependency(url)).toBe(true));

test.each([
  'https://app.test/main.js?from=/node_modules/',
  'https://app.test/main.js#/node_modules/',
  'https://app.test/my_node_modules/main.js',
  'https://app.test/deps/main.js',
  'https://app.test/unpkg.com/main.js',
  'https://unpkg.com.app.test/main.js',
  'https://cdn.jsdelivr.net/gh/me/app/main.js',
  'https://esm.sh/gh/me/app',
])("%s is the user's own", (url) => expect(isDependency(url)).toBe(false));

test('isDependency uses no global, since it runs in pages that replace them', () => {
  const linter = new Linter();
  const rule = {
    create: (context) => ({
      Program() {
        const { through, variables } = context.sourceCode.scopeManager.globalScope;
        const uses = [...through, ...variables.flatMap(({ references }) => references)];
        for (const { identifier } of uses) context.report({ node: identifier, message: identifier.name });
      },
    }),
  };
  const config = {
    languageOptions: { parser: tseslint.parser },
    plugins: { own: { rules: { globals: rule } } },
    rules: { 'own/globals': 'error' },
  };
  const globalsIn = (code) => linter.verify(code, config).map(({ message }) => message);
  expect(globalsIn('export const a = String(1);')).toEqual(['String']);
  expect(globalsIn(readFileSync(new URL('../../../src/report/dependency.ts', import.meta.url), 'utf8'))).toEqual([]);
});

const engine = at('node_modules/engine/index.js', 1);
const own = at('main.js', 1);

test.each([
  ['scope-left-open', [engine, own], 'info'],
  ['scope-misses-finish', [engine, own], 'info'],
  ['scope-filter-mismatch', [engine], 'info'],
  ['scope-left-open', [own, engine], 'warning'],
  ['scope-left-open', [], 'warning'],
  ['unknown-member', [engine, own], 'warning'],
])('%s with the stack %j has severity %s', async (rule, stack, severity) => {
  const advice = problem({ kind: 'advice', severity: 'warning', advice: { rule }, location: stack[0] ?? null, stack });
  expect((await new SourceMapper(async () => ({ text: '' })).mapProblem(advice)).severity).toBe(severity);
});

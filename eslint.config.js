import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const webgpuGlobals = Object.fromEntries(
  ['GPUBufferUsage', 'GPUTextureUsage', 'GPUShaderStage', 'GPUMapMode', 'GPUColorWrite', 'webgpuErrors'].map((name) => [
    name,
    'readonly',
  ]),
);

/** What runs among the page's own scripts. */
const PAGE_CODE = [
  'src/{instrument,light,page}/**',
  'src/library/{index,options,standalone}.ts',
  'src/library/light.ts',
  'src/node/recording/agent.ts',
  'src/protocol/{recipe-steps,simulation,time}.ts',
  'src/report/{bytes,clip,declaration,dependency,edit-distance,examination,mentions,put-first,rule-ids,rules,type-name}.ts',
  'src/report/source-maps/{fetch-source,loaded-urls}.ts',
  'content/{hook.iife,recorder.iife,recorder-body}.ts',
];

/** No page can declare or replace these. */
const UNFORGEABLE = ['undefined', 'NaN', 'Infinity', 'globalThis', 'window', 'document', 'location'];

const replaceableGlobals = Object.keys({ ...globals.builtin, ...globals.browser, ...globals.worker, ...globals.node })
  .filter((name) => !UNFORGEABLE.includes(name))
  .map((name) => ({ name, message: 'A page may have replaced it. Import it from platform/builtins.' }));

const NO_THEN = {
  selector:
    'CallExpression > MemberExpression:matches([property.name=/^(then|catch|finally)$/], [object.name="Promise"])',
  message: 'zone.js replaces `then`. Use await, or platform/promises.',
};

/** A `let`, or a `const` with a plain name that starts as a new object or an array. Constants are named in capitals. */
const NO_MODULE_STATE = {
  selector: `:matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration:matches(
    [kind="let"],
    [declarations.0.id.name=/^[a-z]/][declarations.0.init.type=/^(New|Array)Expression$/]
  )`.replace(/\n */g, ''),
  message: 'State belongs to an object that recorder.ts builds, so that a test can make its own.',
};

/** What belongs to the whole document (its built-ins, its one recorder), tables built on first use, and the hot path. */
const MAY_HOLD_STATE = [
  'src/instrument/{platform/*,index.ts,spec/shapes.ts}',
  'src/instrument/model/{objects,numbering,tag,command-log}.ts',
  'src/instrument/patterns/{digest,log-digest}.ts',
];

export default defineConfig(
  { ignores: ['dist', 'artifacts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.worker, ...globals.node, ...webgpuGlobals } } },
  {
    files: ['{src,panel,content,background,scripts,bench}/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['panel/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    files: PAGE_CODE,
    rules: {
      'no-restricted-globals': ['error', ...replaceableGlobals],
      // This code keeps unbound built-ins on purpose, before the page can replace them, and gives `this` at each call.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  { files: ['src/{instrument,light}/**'], rules: { 'no-restricted-syntax': ['error', NO_THEN] } },
  {
    files: ['src/instrument/**'],
    ignores: MAY_HOLD_STATE,
    rules: { 'no-restricted-syntax': ['error', NO_THEN, NO_MODULE_STATE] },
  },
  {
    files: ['{src,panel,content,background}/**/*.{ts,tsx}'],
    ignores: ['src/extension/chrome.ts'],
    // `no-restricted-globals` would replace the list that page code has above.
    rules: {
      'no-restricted-properties': [
        'error',
        ...[{ object: 'chrome' }, { property: 'chrome' }].map((use) => ({
          ...use,
          message: "Import `browser` from 'webextension-polyfill'. What it lacks is in src/extension/chrome.ts.",
        })),
      ],
    },
  },
  // It keeps `arguments` for the optimiser's sake.
  { files: ['src/instrument/wrappers/quick.ts'], rules: { 'prefer-rest-params': 'off' } },
  // It stops the debugger with variables in scope for the developer.
  {
    files: ['src/instrument/pause/pause-script.ts'],
    rules: { 'no-debugger': 'off', '@typescript-eslint/no-unused-vars': ['error', { args: 'none' }] },
  },
  // Every mistake has the same signature, and some leave a value unused on purpose.
  {
    files: ['test/{mistakes,cases}/**'],
    rules: { '@typescript-eslint/no-unused-vars': 'off', 'no-useless-assignment': 'off', 'no-empty': 'off' },
  },
);

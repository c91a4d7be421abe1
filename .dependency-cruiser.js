// Which folder may import which. `npm run lint` checks it, type imports included. docs/architecture.md explains the layers.

/** `folder` and its sub-folders, in the order given. `.` stands for the files directly in it. */
const inside = (folder, ...layers) => layers.map((layer) => (layer === '.' ? folder : `${folder}/${layer}`));

/** Every source folder, lowest first. A folder imports only from those before it, so no circle is possible. */
const LAYERS = [
  ...inside('src/report', '.', 'source-maps'),
  ...inside('src/analysis', 'wgsl', 'mismatches', 'origins', '.'),
  'src/protocol',
  'src/extension',
  ...inside('src/instrument', 'platform', 'spec', 'model', 'shaders', 'contents', 'patterns'),
  ...inside('src/instrument/diagnose', '.', 'probes'),
  ...inside('src/instrument/problems', 'record', 'explain', 'guilt', '.'),
  ...inside('src/instrument/rules', 'engine', '.'),
  ...inside('src/instrument/examine', 'read', 'probe', 'verdict', '.'),
  'src/instrument/recipes',
  'src/instrument/pause',
  'src/instrument/simulate',
  ...inside('src/instrument/wrappers', 'delivery', '.'),
  'src/instrument',
  'src/light',
  'src/rebuild',
  ...inside('src/page', 'transport', 'hook', 'worker-links', 'worker-startup', '.'),
  ...inside('src/node', '.', 'devtools', 'recording'),
  'src/library',
  ...inside('src/runners', '.', 'playwright', 'vitest'),
  ...inside('src/cli', 'common', 'check', '.'),
  'content',
  'background',
  ...inside('panel', 'styles', 'model', 'browser', 'stores', 'actions', 'components'),
  ...inside('panel', 'lists', 'details', 'views', 'toolbar', 'popup', '.'),
];

const filesIn = (folders) => `^(${folders.join('|')})/[^/]+$`;

const layerRules = LAYERS.slice(0, -1).map((folder, index) => ({
  name: 'layers',
  comment: 'A folder may import only the folders before it in LAYERS.',
  from: { path: filesIn([folder]) },
  to: { path: filesIn(LAYERS.slice(index + 1)) },
}));

const unlisted = { path: '^(src|content|background|panel)/', pathNot: filesIn(LAYERS) };

const otherRules = [
  {
    name: 'unlisted-folder',
    comment: 'Give the new folder its place in LAYERS.',
    from: unlisted,
    to: {},
  },
  {
    name: 'unlisted-folder',
    comment: 'Give the new folder its place in LAYERS.',
    from: {},
    to: unlisted,
  },
  {
    name: 'rule-reads-the-model',
    comment: 'A rule reads spec/, model/, shaders/ and contents/, and does all else through its context.',
    from: { path: filesIn(['src/instrument/rules']) },
    to: {
      path: '^src/instrument/',
      pathNot: '^src/instrument/(platform/|spec/|model/|shaders/|contents/|rules/engine/rule[.]ts$)',
    },
  },
  {
    name: 'pausing-knows-no-rules',
    comment: 'pause/ and rules/ are siblings, and neither imports the other.',
    from: { path: '^src/instrument/pause/' },
    to: { path: '^src/instrument/rules/' },
  },
  {
    name: 'no-dependencies-in-the-page',
    comment: 'The hook and the recorder run in every page, so they use no library.',
    from: { path: '^src/(instrument|page)/' },
    to: { path: '(^|/)node_modules/', pathNot: '(^|/)node_modules/(wesl|mini-parse)/', reachable: true },
  },
  {
    name: 'one-way-to-the-parser',
    comment: 'The one exception is the WGSL parser, and only shaders/wgsl.ts calls it.',
    from: { path: '^src/(instrument|page)/', pathNot: '^src/instrument/shaders/wgsl[.]ts$' },
    to: { path: '(^|/)node_modules/|^src/analysis/', pathNot: '^src/analysis/wgsl/(module|layout)[.]ts$' },
  },
  {
    name: 'light-stays-small',
    comment: 'The entry for production uses no library, and of the recorder only its small modules and its types.',
    from: { path: '^src/light/' },
    to: {
      pathNot:
        '^(src/(light|report|instrument/platform)/|src/instrument/diagnose/(mask|same-error)[.]ts$|package[.]json$)',
      dependencyTypesNot: ['type-only'],
    },
  },
  {
    name: 'unresolved',
    comment: 'An import that cannot be followed would escape the other rules.',
    from: {},
    to: { couldNotResolve: true },
  },
];

export default {
  forbidden: [...layerRules, ...otherRules].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};

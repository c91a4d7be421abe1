import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Origins } from '../../../src/analysis/origins';
import { SourceMapper } from '../../../src/report/source-maps';

/** Where the `§` in `marked` was written among `files`, as `name:line:column`. */
async function originOf(marked, files, requested = []) {
  const urlOf = (name) => `http://app.test/${name}`;
  const load = async (url) => {
    requested.push(url);
    const text = files[url.slice(urlOf('').length)];
    if (text === undefined) throw new Error('HTTP 404');
    return { text };
  };
  const origins = new Origins(new SourceMapper(load, { list: async () => Object.keys(files).map(urlOf) }));
  const origin = await origins.find({ id: 's', code: marked.replace('§', ''), stack: [] }, marked.indexOf('§'));
  return origin && `${origin.url.slice(urlOf('').length)}:${origin.line}:${origin.column}`;
}

const HEAD = '@compute @workgroup_size(64)\nfn main(@builtin(global_invocation_id) id: vec3u) {\n';
const BODY = '  out[id.x] = §wind * 2.0;\n';
const CODE = `${HEAD}${BODY}}\n`;
const WRITTEN = CODE.replace('§', '');

test.each([
  ['a file behind a prelude', `const PI = 3.14;\n${CODE}`, { 'a.wgsl': WRITTEN }, 'a.wgsl:3:15'],
  [
    'a file with CRLF and a byte-order mark',
    CODE,
    { 'a.wgsl': `\ufeff${WRITTEN.replaceAll('\n', '\r\n')}` },
    'a.wgsl:3:15',
  ],
  ["Vite's ?raw module", CODE, { 'a.wgsl?import&raw': `export default ${JSON.stringify(WRITTEN)}` }, 'a.wgsl:3:15'],
  ['a script element', CODE, { 'index.html': `<body>\n<script type="wgsl">\n${WRITTEN}</script>` }, 'index.html:5:15'],
  [
    'a template literal with values in it',
    CODE,
    { 'a.js': `\nrun(\`${WRITTEN.replace('64', '${size}').replace('2.0', '${speed.toFixed(1)}')}\`);` },
    'a.js:4:15',
  ],
  ['the value itself', CODE, { 'a.js': `run(\`${WRITTEN.replace('wind', '${force}')}\`);` }, 'a.js:3:15'],
  [
    'a line that is put into a template',
    CODE,
    { 'a.js': `run(\`${HEAD}\${line}\n}\`);`, 'b.js': `\nconst line = 'out[id.x] = wind * 2.0;';` },
    'b.js:2:27',
  ],
  [
    'strings that are added up',
    CODE,
    {
      'a.js': WRITTEN.trim()
        .split('\n')
        .map((line) => `'${line}\\n'`)
        .join(' +\n'),
    },
    'a.js:3:16',
  ],
  [
    'a list of lines',
    CODE,
    {
      'a.js': `[${WRITTEN.trim()
        .split('\n')
        .map((line) => `"${line}"`)
        .join(',\n')}].join('\\n')`,
    },
    'a.js:3:16',
  ],
  [
    'text that an engine has rewritten',
    CODE.replace('out[', 'ub_0.out[').replaceAll('\n', ' '),
    { 'a.js': `\`${WRITTEN.replace('{', '{ // Each item.')}\`` },
    'a.js:3:15',
  ],
  [
    'the one of two equal lines whose neighbours agree',
    CODE,
    { 'a.wgsl': `fn other(id: vec2u) {\n${BODY.replace('§', '')}}`, 'b.wgsl': WRITTEN },
    'b.wgsl:3:15',
  ],
  ['live code, and not its copy in a comment', CODE, { 'a.js': `/* ${WRITTEN} */ run(\`${WRITTEN}\`)` }, 'a.js:7:15'],
  ['a brace on a line of its own', `${HEAD}  let a = 1\n§}`, { 'a.js': `\`${HEAD}  let a = 1\n}\`; {\n}` }, 'a.js:4:1'],
  [
    'text after letters that are not ASCII',
    '// 😀\nfn größe() -> f32 { return §höhe * 2.0; }',
    { 'a.wgsl': '// 😀\nfn größe() -> f32 { return höhe * 2.0; }' },
    'a.wgsl:2:28',
  ],
])('the origin is found in %s', async (_, code, files, expected) => {
  expect(await originOf(code, files)).toBe(expected);
});

test.each([
  ['two files have the same text', CODE, { 'a.wgsl': WRITTEN, 'b.wgsl': WRITTEN }],
  ['one script has it twice', CODE, { 'a.js': `a(\`${WRITTEN}\`);\nb(\`${WRITTEN}\`);` }],
  ['a template and a file both fit', CODE, { 'a.wgsl': WRITTEN, 'a.js': `\`${WRITTEN.replace('64', '${size}')}\`` }],
  ['only the lines around it are there', CODE, { 'a.wgsl': `${HEAD}  out[id.x] = 0.0;\n}` }],
  [
    'it lies in many lines that are put into a template',
    `${HEAD}let a = 1;\nlet b = §c;\nlet d = 2;\n}`,
    { 'a.js': `\`${HEAD}\${generate()}\n}\`` },
  ],
  [
    'JavaScript has the same short line',
    'fn f(a: f32) -> f32 {\n  return a + §b;\n}',
    { 'a.js': 'function g(a, b) {\n  log(a);\n  return a + b;\n}' },
  ],
  ['the code is empty', '§', { 'a.js': '``' }],
])('there is no origin where %s', async (_, code, files) => {
  expect(await originOf(code, files)).toBeNull();
});

test.each([
  ['a minifier has joined it with a long prelude', `${HEAD.repeat(5)}${WRITTEN}`, {}],
  [
    'the map has a module of its name that holds only its URL',
    '',
    { 'src/a.wgsl?url': 'export default "/assets/a.wgsl"' },
  ],
])('an imported file is the origin, although %s', async (_, bundled, more) => {
  const sources = { 'src/main.js': `import code from './a.wgsl?raw';`, ...more };
  const map = { version: 3, sources: Object.keys(sources), sourcesContent: Object.values(sources), mappings: '' };
  const files = {
    'bundle.js': `run(\`${bundled}\`);\n//# sourceMappingURL=bundle.js.map`,
    'bundle.js.map': JSON.stringify(map),
  };
  // It is on the server, but the page has not loaded it.
  Object.defineProperty(files, 'src/a.wgsl', { value: WRITTEN });
  expect(await originOf(`${HEAD.repeat(5)}${CODE}`, files)).toBe('src/a.wgsl:3:15');
});

test('only what looks like a source file is requested again', async () => {
  const requested = [];
  await originOf(
    CODE,
    { 'api/logout': '', 'model.glb': '', 'node_modules/engine/a.js': '', 'a.wgsl': WRITTEN },
    requested,
  );
  expect(requested).toEqual(['http://app.test/a.wgsl']);
});

test('in a file of like lines, each token is found at its own place', async () => {
  const statement = fc
    .tuple(fc.constantFrom('a', 'b'), fc.constantFrom('+', '*'), fc.nat(3))
    .map(([name, sign, n]) => `  ${name} = ${name} ${sign} ${n};`);
  const property = fc.asyncProperty(
    fc.array(statement, { minLength: 3, maxLength: 40, size: 'max' }),
    fc.nat(),
    async (lines, pick) => {
      const at = pick % lines.length;
      const code = `const PI = 3.14;\nfn main() {\n${lines.with(at, lines[at].replace('= ', '= §')).join('\n')}\n}`;
      expect(await originOf(code, { 'a.js': `run(PRELUDE + \`fn main() {\n${lines.join('\n')}\n}\`);` })).toBe(
        `a.js:${at + 2}:7`,
      );
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 40 });
});

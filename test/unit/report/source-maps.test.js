import { minifySync } from 'vite';
import { expect, test } from 'vitest';
import { SourceMapper } from '../../../src/report/source-maps';
import { at, problem, report } from './build';

const ORIGINAL = `// Größe
function uploadMesh(device) {
  return device.createBuffer({ size: 4 });
}
export const a = (device) => [uploadMesh(device), uploadMesh(device)];
`;
const { code, map } = minifySync('../src/mesh.js', ORIGINAL, { sourcemap: true });
const FRAME = at('dist/app.js', 1, code.indexOf('createBuffer') + 1, { function: /function (\w+)/.exec(code)[1] });
const EXPECTED = {
  ...at('src/mesh.js', 3, 17),
  function: 'uploadMesh',
  generated: at('dist/app.js', 1, FRAME.column),
};
const naming = (reference) => `${code}\n//# sourceMappingURL=${reference}\n`;
const external = (content) => ({
  'dist/app.js': naming('app.js.map'),
  'dist/app.js.map': typeof content === 'string' ? content : JSON.stringify(content),
});

function mapperOf(files) {
  const asked = [];
  const mapper = new SourceMapper(async (url) => {
    asked.push(url);
    const file = files[url.replace('http://app.test/', '')];
    if (file === undefined) throw new Error('404 Not Found');
    return typeof file === 'string' ? { text: file } : file;
  });
  return { mapper, asked };
}

const json = JSON.stringify(map);

test.each([
  ['an external map', external(map)],
  ['a map behind a guard line', external(`)]}'\n${json}`)],
  ['an index map', external({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] })],
  [
    'a Base64 inline map',
    { 'dist/app.js': naming(`data:application/json;base64,${Buffer.from(json).toString('base64')}`) },
  ],
  ['a percent-encoded inline map', { 'dist/app.js': naming(`data:application/json,${encodeURIComponent(json)}`) }],
  ['the SourceMap header', { 'dist/app.js': { text: code, sourceMapHeader: 'm' }, 'dist/m': json }],
  ['a source that the map does not embed', { ...external({ ...map, sourcesContent: [] }), 'src/mesh.js': ORIGINAL }],
])('%s gives the original position, function and lines', async (_, files) => {
  const { mapper } = mapperOf(files);
  expect(await mapper.resolve(FRAME)).toEqual({ location: EXPECTED, status: 'mapped', note: null });
  expect(await mapper.excerpt(FRAME, 2)).toEqual({
    firstLine: 1,
    lines: ORIGINAL.split('\n').slice(0, 5),
    line: 3,
    column: 17,
  });
});

test("a Wasm module's map is found in its custom section", async () => {
  const { mapper } = mapperOf({
    'app.wasm': '\0asm\x01\0\0\0\0\x1e\x10sourceMappingURL\x0capp.wasm.map',
    'app.wasm.map': JSON.stringify({ version: 3, sources: ['main.c'], names: [], mappings: 'UAIE' }),
  });
  expect(await mapper.mapLocation(at('app.wasm', 1, 11))).toMatchObject(at('main.c', 5, 3));
});

test.each([
  ['on the ignore list', { ignoreList: [0] }],
  ['on the older ignore list', { x_google_ignoreList: [0] }],
  ['in node_modules', { sources: ['../node_modules/engine/mesh.js'] }],
])('a frame %s is marked as ignored', async (_, fields) => {
  const { mapper } = mapperOf(external({ ...map, ...fields }));
  expect((await mapper.mapLocation(FRAME)).ignored).toBe(true);
});

test.each([
  ['is missing', { 'dist/app.js': naming('gone.map') }, 'could not be loaded (404 Not Found)'],
  ['is an HTML page', external('<!doctype html>'), 'is broken (it is not JSON)'],
  ['is other JSON', external('null'), 'is broken (it has no sources or mappings)'],
  ['has garbled mappings', external({ ...map, mappings: '?!' }), 'is broken (its mappings are not'],
  ['has a forged offset', external({ sections: [{ offset: { line: 4e9, column: 0 }, map }] }), 'no valid offset'],
  ['has a gap', external({ ...map, mappings: '' }), 'does not cover this position'],
])('a map that %s falls back to the generated line, and says so', async (_, files, note) => {
  const { mapper } = mapperOf(files);
  const mapped = await mapper.mapProblem(problem({ location: FRAME }));
  expect(mapped.location).toEqual({ ...FRAME, unmapped: true });
  expect(mapped.notes).toEqual([{ code: 'source-map', text: expect.stringContaining(note) }]);
  expect((await mapper.mapProblem(mapped)).notes).toHaveLength(1);
});

test('a script that only mentions a map in a string has none, and needs no note', async () => {
  const { mapper } = mapperOf({ 'dist/app.js': 'const tail = `\n//# sourceMappingURL=x.map\n`;\nrun();' });
  expect(await mapper.resolve(FRAME)).toEqual({ location: FRAME, status: 'unmapped', note: null });
});

test('a script from the web cannot have a local file read, as its map or as its source', async () => {
  const asMap = mapperOf({ 'dist/app.js': naming('file:///project/app.map') });
  expect((await asMap.mapper.resolve(FRAME)).note).toContain('no right');
  const asSource = mapperOf(external({ ...map, sources: ['file:///project/mesh.js'], sourcesContent: [] }));
  expect(await asSource.mapper.excerpt(FRAME)).toBeNull();
  expect([...asMap.asked, ...asSource.asked].filter((url) => !url.startsWith('http:'))).toEqual([]);
});

test('a minified line is cut around the column', async () => {
  const { mapper } = mapperOf({ 'a.js': `${'x;'.repeat(5000)}draw();${'y;'.repeat(5000)}` });
  const { lines, column } = await mapper.excerpt(at('a.js', 1, 10_001));
  expect(lines[0].length).toBeLessThan(200);
  expect(lines[0].slice(column - 1)).toMatch(/^draw\(\)/);
});

test('every location of a report is mapped, with each file loaded once and the input left alone', async () => {
  const { mapper, asked } = mapperOf(external(map));
  const build = (location) =>
    report({
      problems: [
        problem({
          location,
          related: [{ location, stack: [location] }],
          command: { before: [{ location }] },
        }),
      ],
      devices: [{ created: location }],
      objects: [{ created: location }],
      shaders: [{ created: location, stack: [location] }],
      scopes: [{ pushed: location, popped: null }],
      sources: [{ pause: { location, stack: [location] } }],
    });
  const input = build(FRAME);
  expect(await mapper.mapReport(input)).toEqual(build(EXPECTED));
  expect(input).toEqual(build(FRAME));
  expect(asked).toHaveLength(2);
});

test("after a hot update, a new problem in one of webpack's evaluated modules is mapped by the new code", async () => {
  const url = 'webpack-internal:///./src/a.js';
  const bundleWith = (mappings) => {
    const map = btoa(JSON.stringify({ version: 3, sources: ['webpack://app/./src/a.js'], mappings }));
    return `eval(${JSON.stringify(`go();\n//# sourceMappingURL=data:application/json;base64,${map}\n//# sourceURL=${url}\n`)});\n`;
  };
  const files = { 'http://app.test/main.js': bundleWith('AAAA') };
  const mapper = new SourceMapper(async (each) => ({ text: files[each] }), { list: async () => Object.keys(files) });
  const lineAt = async (time) =>
    (await mapper.mapProblem(problem({ location: { url, line: 1, column: 1 }, time }))).location.line;
  expect(await lineAt(1)).toBe(1);
  files['http://app.test/main.1a2b.hot-update.js'] = bundleWith('AAIA');
  expect([await lineAt(1), await lineAt(Date.now() + 60_000)]).toEqual([1, 5]);
});

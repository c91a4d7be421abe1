import { minifySync } from 'vite';
import { expect, test } from 'vitest';
import { SourceMapper } from '../../../src/report/source-maps';
import { looksBuilt } from '../../../src/report/source-maps/built-code';
import { at } from './build';

const helpers = (count) =>
  Array.from(
    { length: count },
    (_, n) => `export function scale${n}(mesh, by) { mesh.size${n} *= by; mesh.update(); }`,
  );
const UPLOAD = 'export function upload(device) {\n  return device.createBuffer({ size: 4 });\n}';
const built = (...parts) => minifySync('../src/mesh.js', parts.flat().join('\n'), { sourcemap: true });

const { code, map } = built(helpers(5), UPLOAD);
const callIn = (text) => at('dist/app.js?v=1', 1, text.indexOf('createBuffer') + 1);

async function resolve(script, beside, access) {
  const asked = [];
  const load = async (url) => {
    asked.push(url);
    if (!url.endsWith('.map')) return { text: script };
    if (beside === undefined) throw new Error('HTTP 404');
    return { text: typeof beside === 'string' ? beside : JSON.stringify(beside) };
  };
  const mapper = new SourceMapper(load, access);
  const resolved = await mapper.resolve(callIn(script));
  return { ...resolved, asked, lacksMap: (await mapper.scripts.get(callIn(script).url)).lacksMap };
}

test('a map that lies beside its script is used', async () => {
  const { location, asked, lacksMap } = await resolve(code, { ...map, file: 'dist/app.js' });
  expect(location).toMatchObject(at('src/mesh.js', 7, 17));
  expect([asked[1], lacksMap]).toEqual(['http://app.test/dist/app.js.map', undefined]);
});

test.each([
  ['nothing', undefined],
  ["a single-page app's index", '<!doctype html><title>App</title>'],
  ['JSON that is no map', '{"error":"not found"}'],
])('with %s beside it, a script simply has no map', async (_, beside) => {
  expect(await resolve(code, beside)).toMatchObject({ status: 'unmapped', note: null, lacksMap: true });
});

test.each([
  ['names another script', code, { ...map, file: 'other.js' }],
  ['is of an earlier build', code, built(helpers(3), UPLOAD).map],
  [
    'differs only at the end of a long script',
    built(helpers(400), 'go();', UPLOAD).code,
    built(helpers(400), UPLOAD).map,
  ],
  ['has another call at that very place', code, built(helpers(5), UPLOAD.replace('createBuffer', 'destroyThing')).map],
])('a map that %s is not used, and the note says so', async (_, script, beside) => {
  const { location, note } = await resolve(script, beside);
  expect(location).toEqual({ ...callIn(script), unmapped: true });
  expect(note).toContain('The source map beside app.js');
});

test('beside a script that a person wrote, a map is looked for only where that was asked for', async () => {
  expect((await resolve(UPLOAD)).asked).toHaveLength(1);
  expect(await resolve(UPLOAD, undefined, { alwaysSeekMap: true })).toMatchObject({ asked: { length: 2 }, note: null });
});

test('a script that names its map is not searched for another', async () => {
  const { asked } = await resolve(`${code}\n//# sourceMappingURL=named.map`);
  expect(asked.slice(1)).toEqual(['http://app.test/dist/named.map']);
});

test.each([
  [true, 'minified code', code],
  [true, "webpack's bundle", '/******/ (() => {\nconst mesh = __webpack_require__(1);'],
  [true, "Rolldown's bundle", '//#region src/mesh.ts\nconst size = 4;'],
  [true, "esbuild's bundle", '// src/mesh.ts\nvar size = 4;\n// src/main.ts\nupload(size);'],
  [false, 'a file that starts with its own name', `// src/mesh.js\n${UPLOAD}`],
  [false, 'a terse page', `<script>${'const d=a(b,c);if(d){e=f}'.repeat(8)}</script>`],
  [false, 'a terse script', `${UPLOAD}\n${'const pass=a(b,c);if(d){e=f}'.repeat(8)}`],
  [false, 'a long line with spaces', helpers(9).join(' ')],
  [false, 'a long list of numbers', `const vertices = [${Array(500).fill('-0.5,1').join()}];`],
  [false, 'a long string', `const shader = "${'let a=b;if(a){c=d;}'.repeat(50)}";`],
])('it is %s that %s looks built', (expected, _, text) => {
  expect(looksBuilt(text, text.split('\n'))).toBe(expected);
});

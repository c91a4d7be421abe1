import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findFile, pathFor, readProjectFile } from '../../../src/node/project-files';
import { folderWith } from '../../cli/support';

const outer = folderWith({
  'app/src/a b.js': 'own',
  'app/public/sky.wgsl': '',
  'app/.hidden/a.js': '',
  'secret.js': '',
  'node_modules/x/a.js': '',
});
const project = [join(outer, 'app')];

test.each([
  ['http://localhost:5173/src/a%20b.js?t=17', 'app/src/a b.js'],
  ['http://127.0.0.1:5173/sky.wgsl', 'app/public/sky.wgsl'],
  [`http://localhost:5173/@fs${outer}/secret.js`, 'secret.js'],
  ['http://localhost:5173/node_modules/x/a.js', 'node_modules/x/a.js'],
  ['webpack://my-app/./src/a b.js?34e9', 'app/src/a b.js'],
  ['webpack://@scope/app/./src/a b.js', 'app/src/a b.js'],
  ['webpack:///src/a b.js', 'app/src/a b.js'],
  ['webpack-internal:///(pages)/./src/a b.js', 'app/src/a b.js'],
])('%s is the file %s', (url, file) => {
  expect(findFile(url, project)).toBe(join(outer, file));
});

test.each([
  'https://example.com/src/a%20b.js',
  'http://localhost:5173/src',
  'http://localhost:5173/%E0%A4%A',
  'http://localhost/%00',
  'webpack://app/webpack/bootstrap',
])('%s is no file of the project, and is shown as it is', (url) =>
  expect(pathFor(url, findFile(url, project))).toBe(url),
);

test('only a file within the project is read, and none in a hidden folder', () => {
  const read = (url) => readProjectFile(findFile(url, project), project);
  const urls = [
    'webpack:///./src/a b.js',
    'webpack:///../secret.js',
    `http://localhost/@fs${outer}/secret.js`,
    'webpack:///./.hidden/a.js',
  ];
  expect(urls.map(read)).toEqual(['own', null, null, null]);
});

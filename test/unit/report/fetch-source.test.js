import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { fetchSource } from '../../../src/report/source-maps/fetch-source';

const answering = (body, init) => async () => new Response(body, init);

test.each(['SourceMap', 'X-SourceMap'])('a source comes with its %s header', async (header) => {
  const fetched = await fetchSource(answering('code', { headers: { [header]: 'a.map' } }), 'a.js', {});
  expect(fetched).toMatchObject({ text: 'code', sourceMapHeader: 'a.map' });
});

test('a failed or oversized download gives the reason', async () => {
  expect(await fetchSource(answering('', { status: 404 }), 'a.js', {})).toEqual({ error: 'HTTP 404' });
  expect(await fetchSource(answering('code'), 'a.js', {}, 3)).toEqual({ error: 'it is too large' });
});

test('the function works from its text alone, as the panel sends it to the page', async () => {
  const copy = runInNewContext(`(${fetchSource})`);
  expect(await copy(answering('code'), 'a.js', {}, 4)).toMatchObject({ text: 'code' });
});

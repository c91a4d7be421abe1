import { describe, expect, it } from 'vitest';
import { viewFor } from '../../../panel/model/view';

const scopes = { id: 'scopes', lists: ['problem', 'scope'] };
const timeline = { id: 'timeline', lists: ['problem'] };
const shaders = { id: 'shaders', lists: ['shader'] };
const views = [scopes, timeline, shaders];

describe('a link', () => {
  it('stays in a view that lists its kind of entry', () => {
    expect(viewFor('problem', timeline, views)).toBe(timeline);
  });

  it('otherwise leads to the first view that does', () => {
    expect(viewFor('problem', shaders, views)).toBe(scopes);
    expect(viewFor('scope', timeline, views)).toBe(scopes);
    expect(viewFor('shader', scopes, views)).toBe(shaders);
  });
});

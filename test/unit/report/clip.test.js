import { expect, test } from 'vitest';
import { clip, clipExactly } from '../../../src/report/clip';

test.each([clip, clipExactly])('$name counts the ellipsis, and leaves text that fits alone', (shorten) => {
  expect([shorten('abcd', 4), shorten('abcde', 4)]).toEqual(['abcd', 'abc…']);
});

test('only text that is shown is kept from ending in half a character', () => {
  expect(clip('ab😀cd', 4)).toBe('ab…');
  expect(clipExactly('ab😀cd', 4)).toBe('ab\ud83d…');
});

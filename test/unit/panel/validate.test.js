import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InvalidUpdateError, validateUpdate } from '../../../src/protocol/validate';
import { LIMITS } from '../../../src/report/limits';
import { mutations } from './arbitraries';
import { at, device, object, problem, scope, shader, update } from '../../support/entries';

const full = update({
  problems: [problem('a', { scope: 's:outer', args: [{ name: 'buffer', value: { $object: 's:mesh' } }] })],
  scopes: [scope('outer')],
  objects: [object('mesh')],
  shaders: [shader('sky', { code: 'fn main() {}' })],
});

describe('an update from the page', () => {
  it('passes unchanged when it is well formed, as a value or as JSON text', () => {
    expect(validateUpdate(full)).toEqual(full);
    expect(validateUpdate(JSON.stringify(full))).toEqual(full);
  });

  it('may have fields that a later release added', () => {
    const later = { ...full, extra: 1, problems: [{ ...full.problems[0], extra: 2 }] };
    expect(validateUpdate(later)).toEqual(full);
  });

  it.each([
    [null, 'the value: expected Object'],
    ['{', 'it is not JSON'],
    [{}, 'source is missing'],
    [update({ problems: [problem('a', { count: -1 })] }), 'problems[0].count: expected 0 or more'],
    [update({ problems: [problem('a', { kind: 'odd' })] }), 'problems[0].kind'],
    [update({ problems: [problem('a', { id: 'other:a' })] }), '"other:a" does not belong to the source "s"'],
    [update({ problems: [problem('a', { id: 'sa' })] }), '"sa" does not belong'],
    [update({ problems: [problem('a', { causedBy: 'other:a' })] }), '"other:a" does not belong'],
    [update({ devices: [device({ source: 'other' })] }), 'names another source'],
    [update({ devices: Array(LIMITS.devices + 1).fill(device()) }), `devices: expected at most ${LIMITS.devices}`],
  ])('is refused with the cause: %#', (input, cause) => {
    expect(() => validateUpdate(input)).toThrow(cause);
  });

  it('is refused unread when its text is over the limit', () => {
    expect(() => validateUpdate(' '.repeat(LIMITS.update + 1))).toThrow('longer than');
  });

  it('has long texts, long lists and deep values cut, and keeps the problem', () => {
    const deep = JSON.parse('['.repeat(2000) + ']'.repeat(2000));
    const huge = problem('a', {
      message: 'm'.repeat(1e6),
      stack: Array(1000).fill(at('a.js', 1)),
      args: [{ name: 'deep', value: deep }],
    });
    const [kept] = validateUpdate(update({ problems: [huge] })).problems;
    expect(kept.message).toHaveLength(LIMITS.message + 1);
    expect(kept.stack).toHaveLength(LIMITS.stackFrames);
    expect(JSON.stringify(kept.args).length).toBeLessThan(200);
  });

  it('is either refused clearly or comes out stable, whatever is changed in it', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.oneof(mutations(full), fc.anything()), (input) => {
        let valid;
        try {
          valid = validateUpdate(input);
        } catch (error) {
          outcomes.add('refused');
          expect(error).toBeInstanceOf(InvalidUpdateError);
          expect(error.message).toMatch(/^\P{Cc}{1,400}$/u);
          return;
        }
        outcomes.add('accepted');
        expect(validateUpdate(JSON.stringify(valid))).toEqual(valid);
      }),
      { seed: 1, numRuns: 1500 },
    );
    expect(outcomes.size).toBe(2);
  });
});

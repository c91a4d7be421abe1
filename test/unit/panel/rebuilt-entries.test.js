import { describe, expect, test } from 'vitest';
import { RebuiltEntries } from '../../../panel/model/rebuilt-entries';
import { applyUpdate } from '../../../src/report/reducer';

const problem = (id, signature, more) => ({
  id,
  signature,
  message: signature,
  severity: 'error',
  count: 1,
  causedBy: null,
  device: 's:d1',
  notes: [],
  ...more,
});

function setUp(entries) {
  const records = new Map();
  const rebuilt = new RebuiltEntries(records);
  const report = ({ pause = null, ...more } = {}) => {
    const update = {
      source: { id: 's', pause },
      problems: [],
      devices: [],
      scopes: [],
      objects: [],
      shaders: [],
      ...more,
    };
    applyUpdate(records, update);
    return rebuilt.noteUpdate(update);
  };
  report(entries);
  return {
    rebuilt,
    report,
    add: (pause, more) => rebuilt.add(pause, records.get('s'), { problems: [], objects: [], shaders: [], ...more }),
    shown: () => ['problems', 'objects'].flatMap((name) => [...records.get('s')[name].keys()]),
    get: (id) => records.get('s').problems.get(id),
  };
}

describe('what was rebuilt for a pause', () => {
  test('gives way to the same problem of the page, and leaves the objects that the page has sent', () => {
    const { rebuilt, add, report, shown, get } = setUp({ objects: [{ id: 'old' }] });
    const problems = [problem('b1.p1', 'draw.a'), problem('b1.p2', 'submit.b', { causedBy: 'b1.p1' })];
    expect(add('b1', { problems, objects: [{ id: 'old' }, { id: 'sent' }, { id: 'unsent' }] })).toBe('b1.p1');
    expect(get('b1.p1').notes).toMatchObject([{ code: 'rebuilt' }]);
    expect(report({ problems: [problem('p7', 'other.a')] })).toEqual([]);

    expect(report({ problems: [problem('p8', 'draw.worded otherwise')], objects: [{ id: 'sent' }] })).toEqual(['b1']);
    expect(['b1.p1', 'b1.p2', 'p7'].map((id) => rebuilt.replacementOf('b1', id))).toEqual(['p8', 'p8', undefined]);
    rebuilt.remove('b1');
    expect(shown()).toEqual(['p7', 'p8', 'old', 'sent']);
  });

  test('does not list a problem again that the page has reported, and puts its follower beneath it', () => {
    const { add, shown, get } = setUp({ problems: [problem('p1', 'create.a')] });
    const problems = [
      problem('b1.p1', 'create.a'),
      problem('b1.p2', 'bind.b', { causedBy: 'b1.p1' }),
      problem('b1.p3', 'draw.c'),
    ];
    expect(add('b1', { problems })).toBe('b1.p3');
    expect([shown(), get('b1.p2').causedBy]).toEqual([['p1', 'b1.p2', 'b1.p3'], 'p1']);
  });

  test('keeps an object for as long as another pause shows it', () => {
    const { rebuilt, add, shown } = setUp();
    for (const pause of ['b1', 'b2'])
      add(pause, { problems: [problem(`${pause}.p1`, pause)], objects: [{ id: 'both' }] });
    rebuilt.remove('b1');
    expect(shown()).toEqual(['b2.p1', 'both']);
    rebuilt.remove('b2');
    expect(shown()).toEqual([]);
  });
});

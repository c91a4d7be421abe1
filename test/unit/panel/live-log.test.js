import { describe, expect, it } from 'vitest';
import { LiveLog, PANEL_LIMITS } from '../../../panel/model/live-log';
import { LocationMapper } from '../../../panel/model/location-mapper';
import { LIMITS } from '../../../src/report/limits';
import { at, device, problem, source, update } from '../../support/entries';

const from = (id, names, more) =>
  update({
    source: source({ id, ...more }),
    devices: [],
    problems: names.map((name) => problem(name, { id: `${id}:${name}`, source: id })),
  });
const ids = (log) => log.report().problems.map(({ id }) => id);

describe('the log of a tab', () => {
  it('drops earlier pages on navigation, unless it is told to preserve them', () => {
    const log = new LiveLog();
    log.apply(from('a', ['1']), true);
    log.leave(['a'], true);
    log.apply(from('b', ['1']), true);
    expect([ids(log), [...log.earlier]]).toEqual([['a:1', 'b:1'], ['a']]);
    log.leave(['a', 'b'], false);
    expect(ids(log)).toEqual([]);
  });

  it('takes a page back from the back/forward cache without doubling it', () => {
    const log = new LiveLog();
    log.apply(from('a', ['1']), true);
    log.leave(['a'], true);
    log.apply(from('a', ['1']), true);
    expect([ids(log), log.earlier.size]).toEqual([['a:1'], 0]);
  });

  it('preserves a bounded number of pages, and counts those that it drops', () => {
    const log = new LiveLog();
    const left = [];
    for (let page = 0; page < 100; page++) {
      log.apply(from(`p${page}`, ['1']), true);
      left.push(`p${page}`);
      log.leave(left, true);
    }
    expect(ids(log)).toEqual(left.slice(-PANEL_LIMITS.pages).map((id) => `${id}:1`));
    expect(log.droppedPages).toBe(100 - PANEL_LIMITS.pages);
  });

  it('keeps the earliest entries of a source that floods it over many updates, and counts the rest once', () => {
    const log = new LiveLog();
    for (let index = 0; index < 2 * (LIMITS.devices + 5); index++) {
      log.apply(update({ devices: [device({ id: `s:${index >> 1}` })] }), true);
    }
    const { devices, sources } = log.report();
    expect([devices.length, devices[0].id, sources[0].omitted.devices]).toEqual([LIMITS.devices, 's:0', 5]);
  });

  it('gives up earlier pages before it refuses problems for their size, and still counts repeats when full', () => {
    const size = JSON.stringify(from('a', ['1']).problems[0]).length;
    const log = new LiveLog({ ...PANEL_LIMITS, characters: 2 * size });
    log.apply(from('a', ['1']), true);
    log.leave(['a'], true);
    log.apply(from('b', ['1', '2', '3']), true);
    expect([ids(log), log.report().sources[0].omitted.problems]).toEqual([['b:1', 'b:2'], 1]);
    const repeat = from('b', ['1']);
    repeat.problems[0].count = 123_456;
    log.apply(repeat, true);
    expect(log.report().problems[0].count).toBe(123_456);
    log.clear();
    log.apply(from('b', ['4', '5']), true);
    expect(ids(log)).toEqual(['b:4', 'b:5']);
  });

  it('lets a frame without problems give way to a new one, and says when none can', () => {
    const log = new LiveLog({ ...PANEL_LIMITS, sources: 2 });
    log.apply(from('a', ['1'], { kind: 'frame' }), true);
    log.apply(from('quiet', [], { kind: 'frame' }), true);
    log.apply(from('b', ['1'], { kind: 'frame' }), true);
    expect([ids(log), log.full]).toEqual([['a:1', 'b:1'], false]);
    log.apply(from('c', ['1'], { kind: 'frame' }), true);
    expect([ids(log), log.full]).toEqual([['a:1', 'b:1'], true]);
  });
});

describe('mapping the log', () => {
  const map = { version: 3, sources: ['app.ts'], mappings: 'AAIA' };
  const text = `go()\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`;
  const failing = (count) => update({ problems: [problem('a', { count, location: at('main.js', 1), stack: [] })] });

  it('never puts an older copy over a repeat that came while the map was loading', async () => {
    const log = new LiveLog();
    const locationMapper = new LocationMapper(log.records, () => {});
    locationMapper.addSource('s', () => ({ load: async () => ({ text }) }));
    log.apply(failing(1), true);
    const loading = locationMapper.map('s');
    log.apply(failing(2), true);
    await loading;
    expect(log.report().problems[0].count).toBe(2);
    await locationMapper.map('s');
    expect(log.report().problems[0]).toMatchObject({ count: 2, location: at('app.ts', 5) });
  });
});

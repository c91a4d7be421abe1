import { describe, expect, it } from 'vitest';
import { countForBadge } from '../../../panel/model/badge-count';
import { filterProblems, NO_FILTERS } from '../../../panel/model/filter';
import { LiveLog, PANEL_LIMITS } from '../../../panel/model/live-log';
import { createLookup } from '../../../panel/model/lookup';
import { scopeTree } from '../../../panel/model/problem-tree';
import { statusOf } from '../../../panel/model/tab-status';
import { CountedProblems } from '../../../src/page/transport/counted-problems';
import { at, device, problem, report, source, update } from '../../support/entries';

describe('an iframe that has gone', () => {
  const add = (log, id, problems = [problem('p', { id: `${id}:p`, source: id })]) =>
    log.apply(update({ source: source({ id, kind: 'frame' }), devices: [], problems }), true);

  it('is kept under Preserve log only if it had problems, and only until Clear', () => {
    const log = new LiveLog();
    for (const id of ['live', 'broken']) add(log, id);
    add(log, 'healthy', []);
    log.leaveIframe(['broken', 'healthy'], true);
    expect([[...log.records.keys()], [...log.earlier]]).toEqual([['live', 'broken'], ['broken']]);
    log.clear();
    expect([[...log.records.keys()], [...log.earlier]]).toEqual([['live'], []]);
  });

  it('counts as one earlier page with its own, however many there were', () => {
    const log = new LiveLog();
    for (let run = 0; run < 2 * PANEL_LIMITS.pages; run++) {
      add(log, `run${run}`);
      log.leaveIframe([`run${run}`], true);
    }
    log.leave([], true);
    expect([log.earlier.size, log.droppedPages]).toEqual([2 * PANEL_LIMITS.pages, 0]);
  });

  it('makes room for a new one, the oldest first', () => {
    const log = new LiveLog({ ...PANEL_LIMITS, sources: 2 });
    for (const id of ['a', 'b', 'c']) {
      add(log, id);
      log.leaveIframe([id], true);
    }
    expect([[...log.records.keys()], log.full, log.droppedPages]).toEqual([['b', 'c'], false, 1]);
  });

  it('is live again when it comes back from the back/forward cache', () => {
    const log = new LiveLog();
    add(log, 'a');
    log.leaveIframe(['a'], true);
    add(log, 'a');
    expect(log.earlier.size).toBe(0);
  });
});

describe('the order of devices', () => {
  const DESTROYED = { lost: { reason: 'destroyed', message: '' } };

  /** Each device has a problem. A collapsed one is in brackets. */
  function order(given, { earlier = [], filtering = false } = {}) {
    const devices = Object.entries(given).map(([id, more]) => device({ id, label: id, ...more }));
    const problems = devices.map(({ id, source }) => problem(id, { device: id, source }));
    const sources = ['s', 'other'].map((id) => source({ id }));
    const lookup = createLookup(report({ devices, problems, sources }), new Set(earlier));
    const { families } = filterProblems(lookup, NO_FILTERS, new Set());
    return scopeTree(lookup, families, true, filtering).map(({ item: { device }, startsOpen }) =>
      startsOpen ? device.id : `[${device.id}]`,
    );
  }

  it('collapses destroyed ones below a live one, unless a filter is set', () => {
    const devices = { a: DESTROYED, b: DESTROYED, c: {} };
    expect(order(devices)).toEqual(['c', '[b]', '[a]']);
    expect(order(devices, { filtering: true })).toEqual(['c', 'b', 'a']);
  });

  it('collapses none that nothing has replaced, and none that was lost', () => {
    expect(order({ a: DESTROYED, b: DESTROYED })).toEqual(['b', 'a']);
    expect(order({ page: {}, oneShot: { ...DESTROYED, source: 'other' } })).toEqual(['page', 'oneShot']);
    expect(order({ a: { lost: { reason: 'unknown', message: '' } }, b: {} })).toEqual(['a', 'b']);
    expect(order({ a: DESTROYED, old: { source: 'other' } }, { earlier: ['other'] })).toEqual(['a', 'old']);
  });

  it('puts a device that a hot update made again above the abandoned one, and leaves others in their order', () => {
    const made = (file, line) => ({ label: '', created: at(file, line) });
    const devices = { old: made('main.js', 2), other: made('physics.js', 2), new: made('main.js?t=1', 5) };
    expect(order(devices)).toEqual(['new', 'old', 'other']);
  });
});

describe('the badge', () => {
  const problems = [
    problem('error', { count: 371 }),
    problem('follows', { causedBy: 's:error' }),
    problem('advice', { severity: 'warning' }),
    problem('destroyed', { severity: 'info' }),
  ];

  it('counts the same problems in the page and in the panel', () => {
    const counted = new CountedProblems();
    expect([counted.apply(update({ problems })), counted.apply(update({ problems }))]).toEqual([true, false]);
    expect(counted.signatures).toEqual(['error', 'advice']);
    expect(countForBadge(createLookup(report({ problems })), new Set())).toBe(2);
    expect([counted.apply(update({ reset: true })), counted.signatures]).toEqual([true, []]);
  });

  it('leaves out muted problems and those of earlier pages', () => {
    expect(countForBadge(createLookup(report({ problems })), new Set(['error']))).toBe(1);
    expect(countForBadge(createLookup(report({ problems }), new Set(['s'])), new Set())).toBe(0);
  });
});

it.each([
  [{}, 'No problems seen'],
  [{ problems: 1 }, '1 problem'],
  [{ siteOff: true }, 'WebGPU Errors is off'],
  [{ page: 'off' }, 'On from the next reload'],
  [{ page: 'silent' }, 'This page is not watched'],
  [{ page: 'no-webgpu' }, 'No WebGPU use seen'],
])('for a tab with %o the popup says "%s"', (changes, title) => {
  const state = { site: 'https://app.test', siteOff: false, page: 'webgpu', devtools: 'closed', problems: 0 };
  expect(statusOf({ ...state, ...changes }).title).toBe(title);
});

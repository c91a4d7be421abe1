import { describe, expect, test } from 'vitest';
import { ExplainedReload } from '../../../background/explained-reload';
import { firstFinding, isBusy, linesOfPage, linesOfReport } from '../../../panel/model/examination';
import { createLookup } from '../../../panel/model/lookup';
import { nothingExamined } from '../../../src/report/examination';
import { problem, report } from '../report/build';

const DONE = { ...nothingExamined('done'), frames: 1, draws: 2, examined: 2, invisible: 1 };
const RESULT = '1 of 2 draws leaves nothing (1 frame).';

/** Each key is a source with a device, and its value that source's examination. */
const lookupOf = (examinations, { earlier = [], problems = [] } = {}) =>
  createLookup(
    report({
      problems,
      sources: Object.entries(examinations).map(([id, examination]) => ({ id, kind: 'page', examination })),
      devices: Object.keys(examinations).map((source) => ({ id: `${source}:d`, source })),
    }),
    new Set(earlier),
  );

const asking = (asked, overdue = false) => ({ type: 'next-frame', id: 'new', asked, overdue });
const texts = (lookup, request, answers = {}) =>
  linesOfPage(lookup, request, new Map(Object.entries(answers))).map(({ text }) => text);

describe('the notice', () => {
  test('says nothing until somebody asks, and nothing of an earlier page', () => {
    expect(texts(lookupOf({ a: undefined }), null)).toEqual([]);
    expect(texts(lookupOf({ a: DONE }, { earlier: ['a'] }), null)).toEqual([]);
    expect(texts(lookupOf({ a: DONE }), null)).toEqual([RESULT]);
  });

  test('never gives the result before as the answer', () => {
    const lookup = lookupOf({ a: DONE });
    const before = { a: { request: 'old' } };
    expect(texts(lookup, asking(['a']), before)).toEqual(['Waiting for a frame that draws…']);
    expect(texts(lookup, asking(['a'], true), before)).toEqual([expect.stringMatching(/^No answer/)]);
    expect(texts(lookup, asking(['a'], true), { a: { request: 'new' } })).toEqual([RESULT]);
    expect(texts(lookup, { type: 'reload', arrived: false })).toEqual(['Reloading…']);
  });

  test('has a line for each source, also for one that is too old or came too late', () => {
    const lookup = lookupOf({ a: { ...DONE, state: 'examining', draws: 2000 }, old: undefined, late: undefined });
    expect(
      texts(lookup, asking(['a', 'old']), { a: { request: 'new' }, old: { request: 'new', unable: true } }),
    ).toEqual(['Examining: 2 of 2,000 draws', expect.stringContaining('too old to examine'), 'Not examined.']);
  });

  test('says so when there is no device', () => {
    expect(texts(lookupOf({}), asking([]))).toEqual([expect.stringContaining('has no device')]);
    expect(texts(lookupOf({}), { type: 'reload', arrived: true })).toEqual(['Waiting for a device…']);
  });

  test('shows no progress in an imported report', () => {
    const lines = linesOfReport(lookupOf({ a: { ...DONE, state: 'examining' }, b: nothingExamined('waiting') }));
    expect([lines.length, isBusy(lines)]).toEqual([2, false]);
  });

  test('links to the latest finding, and to no invisible draw of an examination before', () => {
    const advice = { rule: 'invisible-draw' };
    const problems = [1, 9].map((lastFrame) => problem({ id: `a:${lastFrame}`, source: 'a', advice, lastFrame }));
    const linked = (examination) => {
      const lookup = lookupOf({ a: examination }, { problems });
      return firstFinding(linesOfReport(lookup)[0], lookup)?.id;
    };
    expect([linked(DONE), linked({ ...DONE, invisible: 0 })]).toEqual(['a:9', undefined]);
  });
});

describe('"Reload and explain"', () => {
  const [old, iframe, page, next] = [50, 120, 110, 200].map((since) => ({ id: `at ${since}`, since }));
  const started = () => {
    const reload = new ExplainedReload();
    reload.start(100);
    return reload;
  };

  test('covers the next page and its iframes, whichever connects first, and not the page before', () => {
    const reload = started();
    reload.notePage(old);
    reload.noteClosed(old);
    expect([old, iframe].map((each) => reload.covers(each))).toEqual([false, true]);
    reload.notePage(page);
    reload.noteClosed(iframe);
    expect(reload.covers(page)).toBe(true);
  });

  test.each([
    ['its page has gone', (reload) => reload.noteClosed(page)],
    ['another page has come', (reload) => reload.notePage(next)],
    ['it is cancelled', (reload) => reload.end()],
  ])('is over once %s', (_, happen) => {
    const reload = started();
    reload.notePage(page);
    happen(reload);
    expect(reload.covers(next)).toBe(false);
  });
});

import { beforeEach, describe, expect, it } from 'vitest';
import { createLookup } from '../../../panel/model/lookup';
import {
  describeWork,
  formatSize,
  frameTitle,
  resourceRows,
  sourcesWithDevice,
  unlisted,
  workTree,
} from '../../../panel/model/overview';
import { forgetOverviews, isSilent, noteOverview, noteRequest, useOverview } from '../../../panel/stores/overview';
import { validateUpdate } from '../../../src/protocol/validate';
import { applyUpdate, toReport } from '../../../src/report/reducer';
import { at, device, report, source, update } from '../../support/entries';

const work = (changes) => ({
  ...{ passes: 0, draws: 0, dispatches: 0, indirectDraws: 0, indirectDispatches: 0, copies: 0, incomplete: false },
  ...{ kind: 'group', depth: 0, label: '', targets: '', times: 1, refused: false, cut: false, ...changes },
});
const group = (changes) => ({ label: 'a', shape: '', stack: [], count: 1, bytes: 4, unsized: 0, ...changes });
const list = (changes) => ({ type: 'buffer', device: null, count: 1, bytes: 4, unsized: 0, groups: [], ...changes });
const overview = (changes) => ({
  ...{ frames: 1, lastFrameTime: 5, frame: null, startedLate: false, resources: [], places: [], ...changes },
});
const frame = (rows) => ({ ...work(), number: 1, outdated: false, submits: 1, refusedSubmits: 0, work: rows });

describe('an overview from the page', () => {
  const checked = (changes) => validateUpdate({ ...update(), overview: overview(changes) }).overview;

  it('is cut to its limits', () => {
    const { work: rows } = checked({ frame: frame(Array(3_000).fill(work({ label: 'x'.repeat(9_000) }))) }).frame;
    expect([rows.length, rows[0].label.length]).toEqual([2_000, 201]);
  });

  it.each([
    [{ frames: -1 }, 'overview.frames: expected 0 or more'],
    [{ lastFrameTime: 1e99 }, 'overview.lastFrameTime'],
    [{ frame: frame([work({ depth: 33 })]) }, 'depth: expected at most 32'],
    [{ resources: [list({ device: 'other:d1' })] }, '"other:d1" does not belong'],
    [{ resources: Array(5).fill(list({ groups: Array(300).fill(group()) })) }, 'at most 1200 groups'],
  ])('is refused with the cause: %#', (changes, cause) => expect(() => checked(changes)).toThrow(cause));

  it('stays out of the report', () => {
    const [plain, withOverview] = [new Map(), new Map()];
    applyUpdate(plain, update());
    applyUpdate(withOverview, { ...update(), overview: overview() });
    expect(toReport(withOverview.values())).toEqual(toReport(plain.values()));
  });
});

describe('the answers that the panel keeps', () => {
  const answer = () => useOverview.getState().answers.get('s');
  const send = () => noteOverview({ ...update(), overview: overview() });
  beforeEach(forgetOverviews);

  it('are only those that it has asked for', () => {
    send();
    expect(answer()).toBeUndefined();
    noteRequest(['s']);
    send();
    noteOverview(update());
    expect(answer()).toEqual({ overview: overview(), unanswered: 0 });
    noteRequest(['other']);
    expect(answer()).toBeUndefined();
  });

  it('go once their source has fallen silent', () => {
    noteRequest(['s']);
    send();
    for (let times = 0; times < 7; times++) noteRequest(['s']);
    expect([isSilent(answer()), answer().overview]).toEqual([false, overview()]);
    noteRequest(['s']);
    expect([isSilent(answer()), answer().overview]).toEqual([true, null]);
  });
});

describe('what the overview says', () => {
  it('is of the present page’s sources that have had a device', () => {
    const sources = ['s', 'left', 'quiet'].map((id) => source({ id }));
    const devices = ['s', 'left'].map((id) => device({ id: `${id}:d`, source: id }));
    expect(sourcesWithDevice(createLookup(report({ sources, devices }), new Set(['left'])))).toEqual([sources[0]]);
  });

  it('calls a frame the last only if it is', () => {
    expect([
      frameTitle({ number: 9, outdated: false }, 9),
      frameTitle({ number: 7, outdated: false }, 9),
      frameTitle({ number: 7, outdated: true }, 9),
    ]).toEqual(['Last frame', 'Frame 7, the last with a pass', 'Frame 7, the last that was read']);
  });

  it('claims no count or size that is not known', () => {
    expect([
      describeWork(work({ kind: 'render', passes: 1, draws: 2, incomplete: true })),
      describeWork(work({ kind: 'render', passes: 1, incomplete: true })),
      describeWork(work({ kind: 'compute', passes: 1, dispatches: 2, indirectDispatches: 1, times: 2 })),
      formatSize({ count: 2, bytes: 1_572_864, unsized: 1 }),
      formatSize({ count: 2, bytes: 0, unsized: 2 }),
    ]).toEqual(['at least 2 draws', 'not recorded', '2 dispatches (1 indirect) each', 'over 1.5 MiB', 'not known']);
    expect(unlisted(list({ count: 5, bytes: 40, groups: [group()] }))).toEqual({ count: 4, bytes: 36, unsized: 0 });
    expect(unlisted(list({ groups: [group()] }))).toBeNull();
  });

  it('folds resources by label and the user’s line, whatever an engine did beneath it', () => {
    const places = [{ ...at('gfx.js', 1), ignored: true }, { ...at('gfx.js', 2), ignored: true }, at('app.js', 9)];
    const groups = [group({ stack: [0, 2], shape: 'x' }), group({ stack: [1, 2] }), group({ stack: [77], bytes: 1 })];
    const rows = resourceRows(list({ groups }), places);
    expect(rows.map(({ count, bytes, shape, location }) => [count, bytes, shape, location])).toEqual([
      [2, 8, '', places[2]],
      [1, 1, '', null],
    ]);
  });

  it('nests rows whose depths skip levels, under keys of their own', () => {
    const [first, second] = workTree([work({ depth: 3 }), work({ depth: 9 }), work()], 's');
    expect([first.children.length, second.children.length, first.key === second.key]).toEqual([1, 0, false]);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { BROWSERS } from '../support/browsers';
import { lineOf, outline, useRecorder } from '../support/recorder';

const filesIn = (folder) => readdirSync(`test/cases/${folder}`).map((name) => `${folder}/${name}`);

/** For each mistake: its rule, and its severity and count where those are not a warning and 1. */
const ADVICE = {
  'depth-cleared-to-zero': ['depth-never-passes'],
  'indirect-first-instance-not-requested': ['indirect-first-instance'],
  'integer-uniform-written-as-float': ['data-wrong-type'],
  'material-uniform-never-uploaded': ['buffer-never-written', 'info ×5'],
  'mips-never-filled': ['mips-never-filled'],
  'nan-in-projection': ['data-not-finite'],
  'readback-overtakes-frame': ['readback-before-writer'],
  'scalar-after-vec3-padded': ['data-misplaced'],
  'second-pass-clears-first': ['cleared-before-read'],
  'texture-made-every-frame': ['resources-pile-up'],
  'uniform-rewritten-between-draws': ['rewritten-before-submit'],
  'vec3-array-tightly-packed': ['data-misplaced'],
};

const RIGHT = [...filesIn('silent').filter((file) => file.endsWith('.fixed.js')), ...filesIn('correct')];
const WRONG = filesIn('silent').filter((file) => !RIGHT.includes(file));

describe.each(BROWSERS)('mistakes that raise no error, in %s', (browser) => {
  const rig = useRecorder(browser);

  async function run(file) {
    await rig.open();
    return { result: await rig.start(`/test/cases/${file}`), report: await rig.report() };
  }

  test.each(WRONG)('%s has a wrong result, and one piece of advice at its line', async (file) => {
    const source = readFileSync(`test/cases/${file}`, 'utf8');
    const { expected } = await import(`../cases/silent/${file.slice('silent/'.length, -3)}.js`);
    const { result, report } = await run(file);
    expect(result.got).not.toEqual(result.want);
    const [rule, ...rest] = ADVICE[file.slice('silent/'.length, -3)];
    expect(outline(report)).toEqual([
      [rule, `${expected.call.split('.')[1]}:${lineOf(source, '<- fails')}`, ...rest].join(' '),
    ]);
    const because = source.split('\n').find((line) => line.includes('<- because'));
    const isCause = ({ wgsl, location }) =>
      wgsl ? because.includes(wgsl.text) : location.line === lineOf(source, '<- because');
    if (because) expect(report.problems[0].related.slice(0, 2).some(isCause)).toBe(true);
    expect(readReport(new TextEncoder().encode(JSON.stringify(report)))).toEqual(report);
  });

  test.each(RIGHT)('%s has the right result, and no advice', async (file) => {
    const { result, report } = await run(file);
    expect(result.got).toEqual(result.want);
    expect(outline(report)).toEqual([]);
  });

  test('advice on data shows each member with its offset and its value, and nothing else of the buffer', async () => {
    const { report } = await run('silent/scalar-after-vec3-padded.js');
    expect(report.problems[0].layout).toEqual({
      type: 'Look',
      size: 32,
      rows: [
        { name: 'colour', type: 'vec3f', offset: 0, size: 12, value: '(1, 1, 1)' },
        { name: 'gloss', type: 'f32', offset: 12, size: 4, value: '0', wrong: true },
        { name: 'fade', type: 'f32', offset: 16, size: 4, value: '0.25', wrong: true },
        { name: '', type: '', offset: 20, size: 12, value: 'ignored: 0.75' },
      ],
    });
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, lineOf, outline, useRecorder } from '../support/recorder';
import { ROOT } from '../support/server';

const FOLDER = 'test/cases/draws';
const CASES = readdirSync(join(ROOT, FOLDER)).filter((file) => !file.includes('.fixed.'));

describe.each(BROWSERS)('the cases of invisible draws in %s', (browser) => {
  const rig = useRecorder(browser);

  async function examine(file) {
    await rig.open();
    await rig.page.evaluate('webgpuErrors.configure({ explain: true })');
    const result = await rig.start(`/${FOLDER}/${file}`);
    return { result, report: await rig.report() };
  }

  test.each(CASES)('%s has its one draw found, and its twin none', async (file) => {
    const { expected } = await import(join(ROOT, FOLDER, file));
    const line = lineOf(readFileSync(join(ROOT, FOLDER, file), 'utf8'), '<- fails');
    const { report } = await examine(file);
    // Unlike the specification, Firefox refuses a draw that blends by a constant which was never set.
    const isRefused = browser === 'firefox' && file === 'blend-constant-never-set.js';
    const errors = isRefused ? [`validation draw:${line} ×5`, `validation submit:${line + 2} ×5 ← draw:${line}`] : [];
    expect(outline(report).sort()).toEqual([`invisible-draw ${expected.call.split('.')[1]}:${line} ×3`, ...errors]);
    const [{ advice: details, related, occurrence }] = advice(report);
    expect(details.reason).toBe(expected.reason);
    expect(related[0]).toMatchObject({ call: 'GPUDevice.createRenderPipeline', guilty: true });
    expect(related.filter(({ wgsl }) => wgsl).map(({ wgsl }) => wgsl.line)).toEqual(
      expected.reason === 'discarded' ? [13] : [],
    );
    expect(occurrence.accepted).toEqual({});
    const { skipped, ...counts } = report.sources[0].examination;
    expect(counts).toMatchObject({ state: 'done', frames: 3, invisible: 3 });
    expect(skipped.map(({ why }) => why)).toEqual(isRefused ? [expect.stringContaining('refused its submit')] : []);

    const fixed = await examine(file.replace('.js', '.fixed.js'));
    expect(outline(fixed.report)).toEqual([]);
    expect(fixed.result.got).toEqual(fixed.result.want);
    expect(fixed.report.sources[0].examination).toMatchObject({ state: 'done', frames: 3, invisible: 0, skipped: [] });
  });
});

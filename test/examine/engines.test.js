import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';

const PROGRAM = `
  const { createScene } = await import('/test/instrument/pages/' + input + '-scene.js');
  const { joinRecorder } = await import('/test/examine/pages/scene.js');
  const { frame } = await createScene({ meshes: 4, size: 64, rich: true });
  const examining = joinRecorder().explain(60000);
  frame();
  return examining;`;

/** One engine in each browser, since compiling their shaders takes seconds without a GPU. */
const ENGINES = { chromium: 'playcanvas', firefox: 'three' };

describe.each(BROWSERS)('an engine in %s', (browser) => {
  const rig = useRecorder(browser);

  test(`has every draw of a correct ${ENGINES[browser]} scene examined, and none is invisible`, async () => {
    const { result, report } = await rig.record(PROGRAM, ENGINES[browser]);
    expect(result).toMatchObject({ state: 'done', frames: 1, examined: result.draws, invisible: 0, skipped: [] });
    expect(result.draws).toBeGreaterThanOrEqual(4);
    expect(report.problems).toEqual([]);
  });
});

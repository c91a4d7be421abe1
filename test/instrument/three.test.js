import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';

const SCENE = `
  const { createScene } = await import('/test/instrument/pages/three-scene.js');
  globalThis.webgpuErrors?.configure({ pause: input });
  const { frame, pixels } = await createScene({ meshes: 9, size: 64, rich: true });
  frame();
  frame();
  return pixels();`;

describe.each(BROWSERS)('three.js in %s', (browser) => {
  const rig = useRecorder(browser);

  test('a correct scene has identical pixels, no problem, no advice and no pause', async () => {
    await rig.open('native');
    const native = await rig.start(rig.publish(SCENE));
    expect(new Set(native).size).toBeGreaterThan(50);
    for (const pause of ['off', 'every']) {
      const { result, report } = await rig.record(SCENE, pause);
      expect(result).toEqual(native);
      expect(report.problems).toEqual([]);
      expect(report.shaders.length).toBeGreaterThan(1);
      expect(report.sources[0].pause).toBeNull();
    }
  });
});

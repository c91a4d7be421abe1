import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { cli, folderWith, run } from './support';

describe.each(BROWSERS)('the demo in %s', (browser) => {
  test('is correct until a button is pressed: no error, warning, advice or invisible draw', async () => {
    const ready = ['--until', `document.body.dataset.state === 'ready'`, '--duration', '1', '--explain'];
    const { code, stdout } = await cli(['check', 'examples', '--browser', browser, '--fail-on', 'warning', ...ready]);
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^Why is.*\n.*Every draw leaves[^]*^✓ examples: no problems/m),
    ]);
  });

  test('npm start without a display makes the mistakes, prints the real panel and saves a screenshot', async () => {
    const screenshot = join(folderWith(), 'panel.png');
    const args = ['start', '--', '--browser', browser, '--no-build', '--screenshot', screenshot];
    const { code, stdout, stderr } = await run('npm', args, { env: { DISPLAY: '', WAYLAND_DISPLAY: '', CI: 'true' } });
    expect(code, stderr).toBe(0);
    const calls = ['createSampler', 'setScissorRect', 'drawIndexed', 'writeBuffer', 'getMappedRange', 'mapAsync'];
    for (const text of ['Uncaptured', ...calls, 'mesh3.indices', 'shaders.js:', 'advice.js:', 'light.count']) {
      expect(stdout).toContain(text);
    }
    expect(statSync(screenshot).size).toBeGreaterThan(20_000);
  });
});

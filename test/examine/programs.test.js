import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { noteFaults } from '../extension/support/faults';
import { BROWSERS } from '../support/browsers';
import { advice, roots, useRecorder } from '../support/recorder';
import { canvasPrograms, programs } from './pages/programs';

const LINES = readFileSync(new URL('pages/programs.js', import.meta.url), 'utf8').split('\n');
const OWN_RULES = ['invisible-draw', 'nothing-on-canvas'];

function marksOf(name) {
  const first = LINES.findIndex((line) => new RegExp(`^  (async )?'?${name}'?\\(s`).test(line));
  return LINES.slice(first, LINES.indexOf('  },', first)).flatMap((line, at) => {
    const [, kind, count = 1, words] = /\/\/ <- (\w+)(?: ×(\d+))?: (.*)/.exec(line) ?? [];
    return kind ? [{ line: first + at + 1, kind, count: Number(count), text: expect.stringContaining(words) }] : [];
  });
}

describe.each(BROWSERS)('examining a frame in %s', (browser) => {
  const rig = useRecorder(browser);

  beforeAll(async () => {
    // Firefox has no command for this, and runs the same programs without it.
    const session = browser === 'chromium' && (await rig.page.createCDPSession());
    await rig.page.exposeFunction('collectGarbage', () => session && session.send('HeapProfiler.collectGarbage'));
    await rig.open();
  });

  test.each(Object.keys({ ...programs, ...canvasPrograms }))(
    'says all and only what is marked for %s',
    async (name) => {
      const { result, examination, report, heard } = JSON.parse(
        await rig.page.evaluate(`import('/test/examine/pages/run.js').then(({ run }) => run("${name}"))`),
      );
      noteFaults(report.sources);
      const problems = advice(report).filter(({ advice: { rule } }) => OWN_RULES.includes(rule));
      const said = [
        ...problems.map(({ location, advice: { reason = 'canvas' }, count, message }) => ({
          line: location.line,
          kind: reason,
          count,
          text: message,
        })),
        ...examination.skipped.map(({ location, count, why }) => ({
          line: location.line,
          kind: 'skipped',
          count,
          text: why,
        })),
      ];
      if (!result?.errors) expect([roots(report).map(({ message }) => message), heard]).toEqual([[], 0]);
      expect(said.sort((a, b) => a.line - b.line)).toEqual(marksOf(name));

      const total = (kinds) => said.filter(({ kind }) => kinds(kind)).reduce((sum, { count }) => sum + count, 0);
      expect(examination).toMatchObject({
        state: 'done',
        invisible: total((kind) => kind !== 'skipped' && kind !== 'canvas'),
        draws: examination.examined + total((kind) => kind === 'skipped'),
      });
      expect(report.sources[0].examination).toEqual(examination);
    },
  );
});

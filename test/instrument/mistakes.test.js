import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { BROWSERS } from '../support/browsers';
import { lineOf, outline, roots, useRecorder } from '../support/recorder';

const FOLDER = new URL('../mistakes/', import.meta.url);
const FILES = readdirSync(FOLDER).filter((name) => name.endsWith('.js'));

const read = (file) => readFileSync(new URL(file, FOLDER), 'utf8');

const KINDS = {
  uncaptured: 'validation',
  scope: 'validation',
  exception: 'exception',
  rejection: 'rejection',
  compilation: 'compilation',
  lost: 'device-lost',
};

/** Firefox stops giving animation frames once the device of a canvas is destroyed. */
const usesCanvas = (source) => source.includes('getContext');

const linesOf = (source, mark) => source.split('\n').flatMap((line, index) => (line.includes(mark) ? index + 1 : []));

describe.each(BROWSERS)('mistakes in %s', (browser) => {
  const rig = useRecorder(browser);

  async function load(file) {
    const { expected, report, firefoxReport } = await import(new URL(file, FOLDER));
    const differs = browser === 'firefox' && firefoxReport !== undefined;
    return { expected, differs, whole: differs ? firefoxReport : report };
  }

  test.each(FILES)('%s gives its call, its line and the line behind it, and nothing else', async (file) => {
    const source = read(file);
    const { expected, differs, whole } = await load(file);
    await rig.open();
    await rig.start(`/test/mistakes/${file}`);
    const report = await rig.report();
    expect(outline(report)).toEqual(whole);
    if (whole.length === 0) return;

    const inFile = (location) => location?.url.endsWith(file) && location.line;
    const found = roots(report).filter(({ severity }) => severity !== 'info' || expected.surface === 'lost');
    expect(found.map(({ location }) => inFile(location))).toEqual(linesOf(source, '// <- fails'));
    const [problem] = found;
    expect(problem.call).toBe(expected.call);
    if (!differs) expect(problem.kind).toBe(KINDS[expected.surface]);
    expect(problem.scope !== null).toBe(expected.surface === 'scope');
    if (source.includes('// <- because')) {
      expect(problem.related.map(({ location }) => inFile(location))).toContain(lineOf(source, '// <- because'));
    }
    expect(JSON.stringify(report)).not.toContain('webgpu-errors.js');
    expect(readReport(new TextEncoder().encode(JSON.stringify(report)))).toEqual(report);
  });

  test.each(FILES.filter((file) => browser !== 'firefox' || !usesCanvas(read(file))))(
    '%s gives the same report when the device is destroyed in the same task',
    async (file) => {
      const { report } = await rig.record(
        `await (await import('/test/mistakes/${file}')).default({ adapter, device, canvas }); device.destroy();`,
      );
      expect(outline(report).filter((line) => line !== 'device-lost destroy:1 info')).toEqual((await load(file)).whole);
    },
  );
});

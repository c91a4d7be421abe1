import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { BROWSERS } from '../support/browsers';
import { lineOf, roots, useRecorder } from '../support/recorder';

const FOLDER = new URL('../mistakes/', import.meta.url);
const FILES = readdirSync(FOLDER).filter((name) => name.endsWith('.js'));

const KINDS = {
  uncaptured: 'validation',
  scope: 'validation',
  exception: 'exception',
  rejection: 'rejection',
  compilation: 'compilation',
  lost: 'device-lost',
};

/** Where Firefox validates differently: null when it reports nothing, or the kind that it reports. */
const FIREFOX = {
  'encoder-used-while-pass-open.js': null,
  'stale-canvas-texture.js': null,
  'wgsl-warning-only.js': null,
  'adapter-used-twice.js': null,
  'map-twice.js': { kind: 'validation' },
};

describe.each(BROWSERS)('mistakes in %s', (browser) => {
  const rig = useRecorder(browser);

  test.each(FILES)('%s gives its call, its line and the line behind it', async (file) => {
    const source = readFileSync(new URL(file, FOLDER), 'utf8');
    const { expected } = await import(new URL(file, FOLDER));
    const special = browser === 'firefox' ? FIREFOX[file] : undefined;
    await rig.open();
    await rig.start(`/test/mistakes/${file}`);
    const report = await rig.report();
    if (special === null) return expect(roots(report)).toEqual([]);

    const kind = special?.kind ?? KINDS[expected.surface];
    const inFile = (location) => location?.url.endsWith(file) && location.line;
    expect(roots(report).map((root) => [root.call, inFile(root.location), root.kind])).toEqual([
      [expected.call, lineOf(source, '// <- fails'), kind],
    ]);
    const [problem] = roots(report);
    expect(problem.scope !== null).toBe(expected.surface === 'scope');
    expect(problem.notes).toEqual([]);
    if (source.includes('// <- because')) {
      expect(problem.related.map(({ location }) => inFile(location))).toContain(lineOf(source, '// <- because'));
    }
    expect(JSON.stringify(report)).not.toContain('webgpu-errors.js');
    expect(readReport(new TextEncoder().encode(JSON.stringify(report)))).toEqual(report);
  });
});

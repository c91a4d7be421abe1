import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { duringAndAfter, rebuildAll } from './support';

const FILES = readdirSync(new URL('../mistakes/', import.meta.url)).filter((name) => name.endsWith('.js'));

describe.each(BROWSERS)('the mistakes, rebuilt in %s', (browser) => {
  const rig = useRecorder(browser);
  let programs;
  beforeAll(async () => {
    const t0 = Date.now();
    programs = await rebuildAll(rig, FILES.map((file) => `/test/mistakes/${file}`));
    console.log('Duration', Date.now() - t0);
    (await import('node:fs')).writeFileSync(`/tmp/s/corpus-${browser}.json`, JSON.stringify(programs));
  }, 300_000);

  test.each(FILES)('the reproduction of %s raises its error', (file) => {
    for (const { answer, whyNot, wanted, raised } of programs[FILES.indexOf(file)].reproductions) {
      expect(whyNot ?? answer.unchecked).toBeUndefined();
      expect(raised).toContain(wanted);
    }
  });

  test.each(FILES)('a pause in %s is told what the page reports after the resume', (file) => {
    const program = programs[FILES.indexOf(file)];
    for (const pause of program.pauses) {
      const [during, after] = duringAndAfter(program, pause);
      expect(during).toEqual(after);
    }
  });
});

import { readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { PROGRAMS } from './programs';
import { duringAndAfter, rebuildAll } from './support';

const FILES = readdirSync(new URL('../mistakes/', import.meta.url)).filter((name) => name.endsWith('.js'));
const NAMES = [...FILES, ...Object.keys(PROGRAMS)];

/** The WebGPU methods that a reproduction calls, in alphabetical order, apart from those that every one has. */
function methodsIn(html) {
  const script = html.slice(html.indexOf('<script type="module">'));
  const methods = [...script.matchAll(/^(?:const \w+ = )?(?:await )?[\w.]+\.(\w+)\(/gm)].map(([, method]) => method);
  return methods.filter((method) => !/^(request\w+|addEventListener|then|onSubmittedWorkDone)$/.test(method)).sort();
}

describe.each(BROWSERS)('rebuilding in %s', (browser) => {
  const rig = useRecorder(browser);
  let programs;
  const of = (name) => programs[NAMES.indexOf(name)];
  beforeAll(async () => {
    const own = Object.values(PROGRAMS).map(({ program }) => rig.publish(program));
    programs = await rebuildAll(rig, [...FILES.map((file) => `/test/mistakes/${file}`), ...own]);
  }, 300_000);

  test.each(NAMES)('each root problem has a reproduction that raises its error: %s', (name) => {
    const { problems, reproductions } = of(name);
    expect(reproductions).toHaveLength(problems.filter(({ causedBy }) => !causedBy).length);
    for (const { answer, whyNot, wanted, raised } of reproductions) {
      expect(whyNot ?? answer.unchecked).toBeUndefined();
      expect(raised.replaceAll('\0', '')).toContain(wanted.replaceAll('\0', ''));
      expect(answer.html).not.toMatch(/127\.0\.0\.1|secret|987654321|requiredLimits: \{ maxBufferSize/);
    }
  });

  test.each(Object.keys(PROGRAMS))('a reproduction has only the calls that it needs: %s', (name) => {
    const methods = of(name).reproductions.map(({ answer }) => methodsIn(answer.html));
    const { calls, noErrorIn } = PROGRAMS[name];
    expect(methods).toEqual(browser === noErrorIn ? [] : [calls.split(' ').sort()]);
  });

  test('every pause is told what the page reports after the resume', () => {
    const pauses = NAMES.flatMap((name) => of(name).pauses.map((pause) => [name, ...duringAndAfter(of(name), pause)]));
    expect(pauses.length).toBeGreaterThan(30);
    expect(pauses.map(([name, during]) => [name, during])).toEqual(pauses.map(([name, , after]) => [name, after]));
  });
});

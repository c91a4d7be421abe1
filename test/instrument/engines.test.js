// Each app is bundled without a source map. So an engine's calls count as the page's own, and keep their severity.
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { HEAD, STANDALONE, useRecorder } from '../support/recorder';
import { ROOT } from '../support/server';

const ENGINES = ['three', 'playcanvas', 'babylon', 'tfjs'];
const bundles = {};

beforeAll(async () => {
  for (const engine of ENGINES) {
    const [{ output }] = await build({
      root: ROOT,
      configFile: false,
      logLevel: 'error',
      define: { 'process.env.NODE_ENV': '"production"' },
      build: {
        write: false,
        minify: false,
        lib: { entry: `test/cases/engines/correct/${engine}.js`, formats: ['es'] },
        rolldownOptions: { output: { codeSplitting: false } },
      },
    });
    bundles[engine] = output[0].code;
  }
});

describe.each(BROWSERS)('engines in %s', (browser) => {
  const rig = useRecorder(browser);

  async function adviceOn(engine, query) {
    rig.server.routes[`/${engine}.js`] = bundles[engine];
    rig.server.routes[`/${engine}`] = `${HEAD}${STANDALONE}<body><script type="module" src="/${engine}.js"></script>`;
    await rig.open(`${engine}${query}`);
    await rig.page.waitForFunction('window.done', { timeout: 100_000 });
    expect(await rig.page.evaluate('window.threw')).toBeUndefined();
    const { problems } = await rig.report();
    return problems.filter(({ advice }) => advice && !advice.rule.startsWith('scope-'));
  }

  test.each(ENGINES)('a correct app on %s gets no advice, and a NaN in it is found', async (engine) => {
    const correct = await adviceOn(engine, '');
    const wrong = await adviceOn(engine, '?m=nan');
    expect(correct.map(({ message }) => message)).toEqual([]);
    expect([...new Set(wrong.map(({ advice }) => advice.rule))]).toEqual(['data-not-finite']);
  });
});

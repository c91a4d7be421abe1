import { beforeAll } from 'vitest';
import { noteFaults } from '../extension/support/faults';
import { useRecorder } from '../support/recorder';

const PAGES = '/test/examine/pages';

/** One document for all the tests of a suite. In the code that `run` and `evaluate` get, `page` has the pages' exports. */
export function useExaminer(browser) {
  const rig = useRecorder(browser);
  const load = (names) =>
    rig.page.evaluate(`(async () => {
      window.page = {};
      for (const name of ${JSON.stringify(names)}) Object.assign(page, await import('${PAGES}/' + name + '.js'));
    })()`);
  rig.reset = async () => {
    await rig.open();
    await load(['scene', 'run', 'programs']);
  };
  beforeAll(async () => {
    // Firefox has no command for this, and runs the same programs without it.
    const session = browser === 'chromium' && (await rig.page.createCDPSession());
    await rig.page.exposeFunction('collectGarbage', () => session && session.send('HeapProfiler.collectGarbage'));
    await rig.reset();
  });
  /** `program` is an expression. */
  rig.run = async (program) => {
    const outcome = JSON.parse(await rig.page.evaluate(`(async () => page.run(${program}))()`));
    noteFaults(outcome.report.sources);
    return outcome;
  };
  return rig;
}

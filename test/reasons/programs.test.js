import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { GUILT, UNEXPLAINED } from './guilt-programs';
import { AGREEING, MISMATCHES } from './shader-programs';
import { reasonsOf } from './support';

describe.each(BROWSERS)('explanations in %s', (browser) => {
  const rig = useRecorder(browser);

  /** Runs all `programs` once, and has a test for each. `expected` gives its root problems. */
  function suite(title, programs, expected, options) {
    describe(title, () => {
      const names = Object.keys(programs);
      let found;
      beforeAll(async () => {
        found = await reasonsOf(
          rig,
          Object.values(programs).map((each) => each.program ?? each),
          options,
        );
      });
      test.each(names)('%s', (name) => expect(found[names.indexOf(name)]).toEqual(expected(programs[name])));
    });
  }

  const asGiven = ({ why, guilty }) => [{ why, guilty }];
  const bare = () => [{ why: undefined, guilty: [] }];
  const rendering = (more) =>
    Object.fromEntries(
      Object.entries(AGREEING).map(([name, args]) => [
        name,
        `const [code, options] = [${args}]; t.render(code, { ...options, ${more} });`,
      ]),
    );
  // Firefox stops giving animation frames once the device of a canvas is destroyed.
  const withoutCanvas = Object.entries(GUILT).filter(
    ([name, { guilty }]) => guilty.length > 0 && !name.includes('canvas'),
  );

  suite('the guilty call', GUILT, asGiven);
  suite('the guilty call, after device.destroy()', Object.fromEntries(withoutCanvas), asGiven, { destroy: true });
  suite('no explanation', UNEXPLAINED, bare);
  suite('a shader against a descriptor', MISMATCHES, asGiven);
  suite('the browser accepts it', rendering(''), () => []);
  suite('it is not blamed for another mistake', rendering('multisample: { count: 3 }'), bare);
});

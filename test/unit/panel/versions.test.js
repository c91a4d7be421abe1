import { expect, it } from 'vitest';
import { olderRecorder } from '../../../panel/model/versions';
import { source } from '../../support/entries';

it.each([
  [['0.9.0'], '0.10.0', '0.9.0'],
  [[undefined], '0.2.0', '0.1.0'],
  [['1.2.3', '1.2.1', '1.2.2'], '1.2.3', '1.2.1'],
  [['0.10.0'], '0.9.0', null],
  [['1.0.0'], '0.9.9', null],
  [['0.2.0'], '0.2.0', null],
  [['unknown'], '0.2.0', null],
  [[], '0.2.0', null],
])('of the recorders %j, the extension %s names as older: %s', (recorders, own, older) => {
  const sources = recorders.map((recorder) => source({ recorder }));
  expect(olderRecorder(sources, own)).toBe(older);
});

// It imports nothing of ours.
import { test } from 'vitest';
import { badBuffer, getDevice } from '../app/gpu';

test('what another file ignores', async () => void badBuffer(await getDevice(), 'of-the-file'));

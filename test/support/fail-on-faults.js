/** Fails every test during which the recorder itself failed, since whatever that test then saw proves little. */
import { afterAll, afterEach } from 'vitest';
import { assertNoFaults } from '../extension/support/faults';

afterEach(assertNoFaults);
afterAll(assertNoFaults);

import { Math, performance } from './builtins';

let latest = 0;

/** Epoch milliseconds, nudged to rise strictly, so that comparing two times gives their order. */
export const stamp = (): number => (latest = Math.max(performance.timeOrigin + performance.now(), latest + 0.001));

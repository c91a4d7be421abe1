import { Uint32Array } from './builtins';

/** It does not use Math.random, which a page may have seeded. */
export const randomId = (): string =>
  [...globalThis.crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join('');

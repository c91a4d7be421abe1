/** In `webgpu-errors/light`, the modules that it shares with the recorder get the short list of built-ins. */
import { join } from 'node:path';
import { normalizePath, type Plugin } from 'vite';
import { PACKAGE_ROOT } from '../src/node/package-root';

export const lightBuiltins = (): Plugin => ({
  name: 'light-builtins',
  enforce: 'pre',
  resolveId: (id) => (id.endsWith('/builtins') ? normalizePath(join(PACKAGE_ROOT, 'src/light/builtins.ts')) : null),
});

/**
 * The WGSL parser, and our code around it, also run outside the page, and so name built-ins such as `Map` directly. In a
 * bundle for the page they get those of `platform/builtins.ts`, like the rest of the recorder.
 */
import { join } from 'node:path';
import { normalizePath, type Plugin } from 'vite';
import { PACKAGE_ROOT } from '../src/node/package-root';

const SHARED_CODE = /\/(node_modules\/wesl\/dist\/core-|src\/analysis\/wgsl\/|src\/report\/(collections|excerpt)\.ts$)/;
const NAMES = 'Array, ArrayBuffer, DataView, Error, Map, Math, Number, Object, RegExp, Set, String, WeakMap';

export const pageBuiltins = (): Plugin => ({
  name: 'page-builtins',
  transform: {
    filter: { id: SHARED_CODE },
    handler(code) {
      const builtins = normalizePath(join(PACKAGE_ROOT, 'src/instrument/platform/builtins.ts'));
      return `import { ${NAMES} } from ${JSON.stringify(builtins)};${code}`;
    },
  },
});

/**
 * The WGSL parser, and our code around it, also run outside the page, and so name built-ins such as `Map` directly. In a
 * bundle for the page they get those of `platform/builtins.ts`, like the rest of the recorder.
 */
import { join } from 'node:path';
import { normalizePath, type Plugin } from 'vite';
import { PACKAGE_ROOT } from '../src/node/package-root';

const SHARED_CODE = /\/(node_modules\/wesl\/dist\/core-|src\/analysis\/wgsl\/|src\/report\/(collections|excerpt)\.ts$)/;
const NAMES = 'Array, ArrayBuffer, Boolean, DataView, Error, Map, Math, Number, Object, RegExp, Set, String, WeakMap';
/** What the parser names beside those. It must print nothing in the page. */
const OTHERS = 'const BigInt = 0n.constructor, JSON = { stringify }, console = { log() {} };';
/** This function gives an error a link by calling `eval`, which a page's security policy would report. */
const CLICKABLE_ERROR = /^function throwClickableError\(params\) \{[^]*?^\}/m;

function forParser(code: string): string {
  if (!CLICKABLE_ERROR.test(code)) throw new Error('wesl has changed. Check that it still calls no eval in the page.');
  return OTHERS + code.replace(CLICKABLE_ERROR, 'function throwClickableError({ error }) { throw error; }');
}

export const pageBuiltins = (): Plugin => ({
  name: 'page-builtins',
  transform: {
    filter: { id: SHARED_CODE },
    handler(code, id) {
      const builtins = JSON.stringify(normalizePath(join(PACKAGE_ROOT, 'src/instrument/platform/builtins.ts')));
      return `import { ${NAMES}, stringify } from ${builtins};${id.includes('/wesl/') ? forParser(code) : code}`;
    },
  },
});

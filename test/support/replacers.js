/** Scripts with which real pages replace built-ins. */
import { build } from 'vite';
import { ROOT } from './server';

const LANGUAGE = ['Map', 'Set', 'WeakMap', 'WeakRef', 'WeakSet', 'Symbol'];
const PLATFORM = [
  'Event',
  'CustomEvent',
  'EventTarget',
  'MessageChannel',
  'OffscreenCanvas',
  'URL',
  'Reflect',
  'Proxy',
  'DataView',
  'Number',
  'Boolean',
  'Math',
  'GPUValidationError',
];

export const REPLACERS = {
  'zone.js': '<script src="/node_modules/zone.js/bundles/zone.umd.js"></script>',
  'fake timers': '<script src="/fake-timers.js"></script><script>FakeTimers.install({ now: 0 })</script>',
  'classes of its own': `<script>${[...LANGUAGE, ...PLATFORM].map((name) => `class ${name} {}`).join(' ')}</script>`,
  'functions of its own': `<script>${[...LANGUAGE, 'Boolean', 'Number', 'InternalError'].map((name) => `function ${name}() {}`).join(' ')}</script>`,
};

async function bundleFakeTimers() {
  const lib = {
    entry: 'node_modules/@sinonjs/fake-timers/src/fake-timers-src.js',
    formats: ['iife'],
    name: 'FakeTimers',
  };
  const [{ output }] = await build({ root: ROOT, configFile: false, logLevel: 'silent', build: { write: false, lib } });
  return output[0].code;
}

let fakeTimers;

/** What a server needs for them, beside the checkout. */
export async function replacerRoutes() {
  return { '/fake-timers.js': await (fakeTimers ??= bundleFakeTimers()) };
}

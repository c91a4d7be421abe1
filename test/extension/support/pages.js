import { readFileSync } from 'node:fs';

export const GPU = '/test/extension/support/gpu.js';
export const GPU_SOURCE = readFileSync(new URL('gpu.js', import.meta.url), 'utf8');
export const FAILS_AT = GPU_SOURCE.split('\n').findIndex((line) => line.endsWith('// FAILS_AT')) + 1;

export const STANDALONE = '/dist/standalone/webgpu-errors.js';

export const html = (body = '') => `<!doctype html><link rel="icon" href="data:,">${body}`;

/** A document that has a device, and runs `script`. */
export const gpuPage = (script = '') => html(`<script src="${GPU}"></script><script>${script}</script>`);

/** The same server under another name, which is another site. */
export const otherSite = (origin) => origin.replace('127.0.0.1', 'localhost');

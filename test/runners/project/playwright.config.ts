import { defineConfig } from '@playwright/test';
import type { WebGpuOptions } from 'webgpu-errors/playwright';

// It has no launch options, since changing the import is to be enough.
export default defineConfig<WebGpuOptions>({
  testDir: 'e2e',
  workers: 1,
  use: { baseURL: process.env.APP_URL, webgpuErrors: { root: 'app' } },
});

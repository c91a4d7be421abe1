import { playwright } from '@vitest/browser-playwright';
import { defineConfig } from 'vitest/config';
import { launchOptions } from 'webgpu-errors/automation';

const setupFiles = ['webgpu-errors/vitest'];

const inBrowser = (name: string, isolate: boolean) => ({
  test: {
    name,
    setupFiles,
    isolate,
    include: [isolate ? 'browser/*.spec.ts' : 'browser/{file,next}-*.spec.ts'],
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      provider: playwright({ launchOptions: launchOptions() }),
      instances: [{ browser: 'chromium' as const }],
    },
  },
});

export default defineConfig({
  test: {
    fileParallelism: false,
    projects: [
      inBrowser('isolated', true),
      inBrowser('shared', false),
      { test: { name: 'node', setupFiles, include: ['node/*.spec.ts'] } },
    ],
  },
});

import { defineConfig } from '@playwright/test';

// It has no launch options, since changing the import is to be enough.
export default defineConfig({
  testDir: 'e2e',
  workers: 1,
  use: { baseURL: process.env.APP_URL },
});

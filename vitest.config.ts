import { defineConfig } from 'vitest/config';

const filesIn = (...folders: string[]): string[] => folders.map((folder) => `test/${folder}/**/*.test.{js,ts,tsx}`);

const RECORDER = filesIn('instrument', 'reasons', 'rebuild', 'examine');
const UNIT = filesIn('unit');
const setupFiles = ['test/support/fail-on-faults.js'];

export default defineConfig({
  test: {
    // Software adapters use every core, so more browsers at once only make each slower.
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
    // Projects run in the order of their names, which leaves the short files for the end.
    projects: [
      { extends: true, test: { name: 'product', include: filesIn('*'), exclude: [...RECORDER, ...UNIT], setupFiles } },
      // These files share their browsers, since starting one takes longer than many of them run.
      { extends: true, test: { name: 'recorder', include: RECORDER, isolate: false, setupFiles } },
      { extends: true, test: { name: 'unit', include: UNIT } },
    ],
  },
});

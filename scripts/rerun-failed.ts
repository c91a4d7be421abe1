/**
 * Runs the test files that failed in a Vitest JSON report once more. Two browsers on two cores now and then miss a
 * deadline. A run that left no report, or failed in more files than that explains, stays failed.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const MOST_FILES = 3;

function failedFiles(report: string): string[] {
  if (!existsSync(report)) return [];
  const { testResults } = JSON.parse(readFileSync(report, 'utf8')) as {
    testResults: { name: string; status: string }[];
  };
  return testResults.filter(({ status }) => status === 'failed').map(({ name }) => name);
}

const files = failedFiles(process.argv[2] ?? '');
if (files.length === 0 || files.length > MOST_FILES) process.exit(1);
console.error(`\nRunning again, once:\n${files.join('\n')}\n`);
const { status } = spawnSync('npx', ['vitest', 'run', ...files], { stdio: 'inherit' });
if (status === 0) console.error(`\nFLAKY: passed only on the second run:\n${files.join('\n')}`);
process.exit(status ?? 1);

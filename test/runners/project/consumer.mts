// Only its types are checked.
import { defineConfig } from '@playwright/test';
import { launchOptions as forVitest } from 'webgpu-errors/automation';
import { launchOptions, test, type WebGpuOptions } from 'webgpu-errors/playwright';
import { configure, expectProblem, report, simulate } from 'webgpu-errors/vitest';

export const config = defineConfig<WebGpuOptions>({
  use: { launchOptions: launchOptions({ slowMo: 1, software: true }), webgpuErrors: { failOn: 'warning' } },
});
export const flags: string[] = forVitest().args;

test('typed', async ({ page, webgpu }) => {
  await page.goto('/');
  webgpu.expectProblem(({ kind }) => kind === 'internal');
  // @ts-expect-error It cannot be simulated.
  await webgpu.simulate('fire');
});
// @ts-expect-error It is no severity.
test.use({ webgpuErrors: { failOn: 'info' } });

configure({ ignore: ['text', /expression/], disabledAdvice: ['unknown-member'] });
simulate('minimum', ['device-lost=1s']);
export const count: number = (await report()).problems.length;
// @ts-expect-error It is no pattern.
expectProblem(1);

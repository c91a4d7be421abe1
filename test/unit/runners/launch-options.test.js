import { afterEach, expect, test, vi } from 'vitest';
import { forChromium } from '../../../src/node/playwright-launch';

const downloaded = () => process.execPath;
const notDownloaded = () => '/nowhere/chromium-1/chrome';

afterEach(() => vi.unstubAllEnvs());

test("the user's options and flags are kept, and lists of features are joined", () => {
  const given = { slowMo: 5, software: true, args: ['--enable-features=Own', '--use-angle=gl'] };
  const { args, ...rest } = forChromium(given, downloaded);
  expect(rest).toMatchObject({ slowMo: 5 });
  expect(rest).not.toHaveProperty('software');
  expect(args).toContain('--enable-unsafe-webgpu');
  expect(args.filter((flag) => flag.startsWith('--use-angle'))).toEqual(['--use-angle=gl']);
  expect(args.filter((flag) => flag.startsWith('--enable-features'))).toEqual([expect.stringMatching(/Vulkan.*Own/)]);
});

test.each([true, false])('the fixture changes nothing of a config that has chosen software: %s', (software) => {
  const chosen = forChromium({ software }, downloaded);
  expect(chosen.args.includes('--use-webgpu-adapter=swiftshader')).toBe(software);
  expect(forChromium(chosen, downloaded)).toEqual(chosen);
});

test.each([
  [undefined, 'disable'],
  [true, 'enable'],
])('experimental: %s has the flag to %s those methods, also after the fixture', (experimental, verb) => {
  const { args, ...rest } = forChromium(forChromium({ experimental }, downloaded), downloaded);
  expect(args.filter((flag) => /blink|dawn/.test(flag))).toEqual([
    `--${verb}-blink-features=WebGPUExperimentalFeatures`,
  ]);
  expect(rest).not.toHaveProperty('experimental');
});

test("an installed browser is named only where Playwright's is missing and the user has chosen none", () => {
  vi.stubEnv('WEBGPU_ERRORS_CHROMIUM', '');
  vi.stubEnv('CHROME_PATH', process.execPath);
  expect(forChromium({}, notDownloaded).executablePath).toBe(process.execPath);
  expect(forChromium({}, downloaded)).not.toHaveProperty('executablePath');
  expect(forChromium({ channel: 'chrome' }, notDownloaded)).not.toHaveProperty('executablePath');
  expect(forChromium({ executablePath: '/own' }, notDownloaded).executablePath).toBe('/own');
});

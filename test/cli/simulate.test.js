import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { cli, DEVICE, folderWith, pageWith } from './support';

const BIG = "const big = device.createBuffer({ label: 'big', size: 4 << 20, usage: GPUBufferUsage.COPY_DST });";
const IN_SCOPE = `device.pushErrorScope('out-of-memory');\n${BIG}\nconst error = await device.popErrorScope();`;
const WRITE = 'device.queue.writeBuffer(big, 0, new Uint8Array(4));';
const page = (script) => `<!doctype html><link rel="icon" href="data:,"><script type="module">\n${script}</script>`;

const cwd = folderWith({
  'careful.html': pageWith(`${IN_SCOPE}\nif (!error) ${WRITE}`),
  'careless.html': pageWith(BIG),
  'goes-on.html': pageWith(`${IN_SCOPE}\n${WRITE}`),
  'recovers.html': pageWith(`await device.lost;\nawait new Promise((done) => setTimeout(done, 1500));\n{ ${DEVICE} }`),
  'falls-back.html': page("if (!(await navigator.gpu.requestAdapter())) document.title = 'No WebGPU';"),
  'dies.html': page(DEVICE),
  'assumes.html': page(
    "const adapter = await navigator.gpu.requestAdapter();\nconst device = await adapter.requestDevice({ requiredFeatures: adapter.features });\ndevice.createShaderModule({ code: 'enable f61;' });\ndevice.createQuerySet({ type: 'timestamp', count: 2 });",
  ),
  'worker.html': page("new Worker('worker.js', { type: 'module' }).onmessage = () => (window.done = true);"),
  'worker.js': `${DEVICE}\n${BIG}\npostMessage('');`,
});

const closingLines = ({ stdout }) =>
  stdout.match(/^[✓✗] .*/gm).map((line) => line.replace(/(devices?) on .*|; [\d.]+ s\)$/, '$1'));
const reactions = ({ stdout }) => stdout.match(/(?<=^simulated \| ).*|It did not catch all.*/gm);

describe.each(BROWSERS)('check --simulate in %s', (browser) => {
  const check = (line) => cli(['check', ...line.split(' '), '--browser', browser], { cwd });

  test('fails only the pages that do not deal with the error, and says when a simulation had no effect', async () => {
    const result = await check(
      'careful.html careless.html goes-on.html --simulate out-of-memory=4MB --simulate internal=sky --until window.done --duration 0',
    );
    expect(closingLines(result)).toEqual([
      '✓ careful.html: 1 error (1 simulated and handled; out-of-memory=4MB: 1 allocation failed; 1 device',
      '✗ careless.html: 1 error (out-of-memory=4MB: 1 allocation failed; 1 device',
      '✗ goes-on.html: 1 error (out-of-memory=4MB: 1 allocation failed; 1 device',
    ]);
    expect(reactions(result)).toEqual([
      'An error scope of the page caught it.',
      'No error scope of the page caught it.',
      'An error scope of the page caught it.',
      'It did not catch all that followed from it.',
    ]);
    expect(result.stderr).toBe(
      '! --simulate internal=sky had no effect: no valid pipeline with that label was created.\n'.repeat(3),
    );
    expect(result.code).toBe(1);
  });

  test('checks a page that gets no adapter, which fails only if it throws', async () => {
    const result = await check('falls-back.html dies.html --simulate no-adapter --duration 0.5');
    expect(closingLines(result)).toEqual([
      '✓ falls-back.html: 1 error (1 simulated and handled; no-adapter: 1 adapter withheld; no device',
      '✗ dies.html: 1 error, 1 uncaught exception (no-adapter: 1 adapter withheld; no device',
    ]);
    expect(result.code).toBe(1);
  });
});

describe('with the first browser', () => {
  const run = (line) => cli([...line.split(' '), '--browser', BROWSERS[0]], { cwd });

  test('check waits for a loss that comes after the page is quiet, and for the new device', async () => {
    const { code, stdout } = await run('check recovers.html --simulate device-lost=2s --json');
    const { problems, devices } = JSON.parse(stdout);
    expect(problems).toMatchObject([{ kind: 'device-lost', reason: 'unknown', simulated: true, noticed: true }]);
    expect(devices.map(({ lost }) => lost?.reason)).toEqual(['unknown', undefined]);
    expect(code).toBe(0);
  });

  test('check fails a page that dies on a minimum device, and blames no experimental API', async () => {
    const result = await run('check assumes.html --simulate minimum --duration 0.5');
    expect(closingLines(result)).toEqual([
      '✗ assumes.html: 2 errors (minimum: 1 adapter reduced; 1 not caught by the page; 1 device',
    ]);
    expect(result.stderr).not.toContain('--experimental');
    expect(result.code).toBe(1);
  });

  test('open switches it on in the panel, before the page loads', async () => {
    const { stdout } = await run('open careless.html --headless --simulate out-of-memory=4MB --simulate minimum');
    expect(stdout).toContain(
      'Simulating failures: out-of-memory=4MB (1 allocation failed); minimum (1 adapter reduced).',
    );
    expect(stdout).toMatch(/simulated, not caught.*createBuffer/);
  });

  test('a simulation that does not exist is refused', async () => {
    const stderr = expect.stringContaining('"slow" cannot be simulated. Use out-of-memory=<size>,');
    expect(await run('check . --simulate slow')).toMatchObject({ code: 2, stdout: '', stderr });
  });
});

test.runIf(BROWSERS.includes('chromium'))('check simulates in workers too, in Chromium', async () => {
  const args = 'check worker.html --simulate out-of-memory=4MB --until window.done --duration 0 --json';
  const { problems } = JSON.parse((await cli(args.split(' '), { cwd })).stdout);
  expect(problems).toMatchObject([{ kind: 'out-of-memory', simulated: true, noticed: false, location: { line: 2 } }]);
});

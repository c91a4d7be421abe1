import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { allowFaults } from '../extension/support/faults';
import { BROWSERS } from '../support/browsers';
import { outline, useRecorder } from '../support/recorder';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const MISTAKES = `
  const heard = [];
  device.onuncapturederror = ({ error }) => heard.push(error.message);
  device.createBuffer({ size: 4, usage: 0 });
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(device.createBuffer({ size: 4, usage: GPUBufferUsage.VERTEX }));
  encoder.finish();
  try { device.createSampler({ magFilter: 'none' }); } catch (error) { heard.push(error.message); }
  while (heard.length < 3) await device.queue.onSubmittedWorkDone();`;

describe.each(BROWSERS)('faults of the recorder in %s', (browser) => {
  const rig = useRecorder(browser);

  /** Breaks a method that the recorder relies on, until the report is there. */
  function broken(method, body) {
    allowFaults();
    return rig.record(`const saved = ${method}; ${method} = () => { throw new Error('boom'); };
      try { ${body}; await webgpuErrors.report(); return heard; } finally { ${method} = saved; }`);
  }

  test('a healthy run has the version and no faults', async () => {
    const { report } = await rig.record(MISTAKES);
    expect(report.sources[0].recorder).toBe(version);
    expect(report.sources[0]).not.toHaveProperty('faults');
  });

  test.each(['Array.prototype.flatMap', 'String.prototype.replace', 'Object.entries', 'Array.prototype.filter'])(
    'with %s broken, the page hears what it should, and the report has the faults and every error',
    async (method) => {
      const healthy = await rig.record(`${MISTAKES}; return heard;`);
      const { result, report } = await broken(method, MISTAKES);
      expect(result).toEqual(healthy.result);
      expect(report.sources[0].faults).toEqual({
        count: expect.any(Number),
        first: expect.stringMatching(/^[a-z][a-z -]+: Error: boom$/),
      });
      const messages = ({ problems }) => problems.map(({ message }) => message).sort();
      expect(messages(report)).toEqual(messages(healthy.report));
    },
  );

  test('a rule that fails is named, and costs only its advice', async () => {
    const { report } = await broken(
      'Object.keys',
      `const heard = [];
      device.pushErrorScope('out-of-memory');
      device.queue.submit([device.createCommandEncoder().finish()].flatMap((commands) => [commands, commands]));
      await device.popErrorScope()`,
    );
    expect(report.sources[0].faults.first).toBe('rule scope-filter-mismatch: Error: boom');
    expect(outline(report)).toEqual(['validation submit:4']);
  });
});

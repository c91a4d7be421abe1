import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { roots, useRecorder } from '../support/recorder';

/** As a bundler writes it, with an @ in a function's name. The URL is fixed, because a signature holds a hash of it. */
const SCRIPT = `const modules = { '@scope/a.js'() { device.createSampler({ magFliter: 'linear', maxAnisotropy: 2 }); done(); } };
setTimeout(modules['@scope/a.js']);
//# sourceURL=http://stored.test/app.js`;

/** What release 0.1.0 gave for it. A mute is a stored signature: a hash of the stack, a dot, and one of the message. */
const STORED = {
  chromium: { stack: 'syknhys7iv', advice: 'syknhys7iv.119n8h9q4ix' },
  firefox: { stack: '1eqyzmme49o', advice: '1eqyzmme49o.119n8h9q4ix' },
};

/** Its stack is deeper than the 40 frames that release 0.1.0 captured, with a built-in in every third place. */
const DEEP_SCRIPT = `const down = (n) => { if (n) [1].forEach(() => down(n - 1)); else device.createBuffer({ size: 4, usage: 0 }); };
setTimeout(() => { down(30); done(); });
//# sourceURL=http://stored.test/deep.js`;

const STORED_DEEP = { chromium: '2im5j9h71i', firefox: '2fjmvqr7c5y' };

describe.each(BROWSERS)('stored mutes in %s', (browser) => {
  const rig = useRecorder(browser);

  const recordScript = (text) =>
    rig.record(
      `await new Promise((resolve) => {
        window.done = resolve;
        document.body.append(Object.assign(document.createElement('script'), { text: input }));
      });`,
      text,
    );

  test('a problem with a deep stack has the signature that release 0.1.0 gave it', async () => {
    const { report } = await recordScript(DEEP_SCRIPT);
    expect(report.problems.map(({ signature }) => signature.split('.')[0])).toEqual([STORED_DEEP[browser]]);
  });

  test('a problem has the signature that release 0.1.0 gave it', async () => {
    const { report } = await recordScript(SCRIPT);
    const byKind = Object.fromEntries(report.problems.map((problem) => [problem.kind, problem]));
    expect(report.problems.map(({ location }) => location.url)).toEqual(Array(2).fill('http://stored.test/app.js'));
    expect(byKind.advice.signature).toBe(STORED[browser].advice);
    // The browser's wording may change with its version.
    expect(byKind.validation.signature.split('.')[0]).toBe(STORED[browser].stack);
  });

  test('the error of an empty canvas, which is found by another call, keeps the words that the page got', async () => {
    const { result, report } = await rig.record(`
      const heard = new Promise((resolve) => device.addEventListener('uncapturederror', resolve));
      const context = canvas.getContext('webgpu');
      context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
      canvas.width = 0;
      context.getCurrentTexture();
      return (await heard).error.message;`);
    expect(roots(report).map(({ call, message }) => [call, message])).toEqual([
      ['GPUCanvasContext.getCurrentTexture', result],
    ]);
  });
});

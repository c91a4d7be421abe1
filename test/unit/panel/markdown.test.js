import { describe, expect, it } from 'vitest';
import { problemToMarkdown } from '../../../src/report/markdown';
import { at, object, problem, report, scope, shader, source } from '../../support/entries';

const markdownOf = (entries, index = 0) => problemToMarkdown(entries.problems[index], report(entries));

/** What a Markdown reader would still interpret: the text outside fences and code spans. */
const outsideCode = (markdown) =>
  markdown.replace(/^(`{3,})\w*\n[^]*?\n\1`*$/gm, '').replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '');

describe('a problem as Markdown', () => {
  it('holds the message, call, scope, cause chain, stack, adapter and browser', () => {
    const markdown = markdownOf({
      scopes: [scope('a')],
      objects: [object('indices')],
      problems: [
        problem('root', {
          message: 'Usage is 0.',
          scope: 's:a',
          count: 3,
          args: [{ name: 'descriptor', value: { size: 4 } }],
          stack: [at('main.js', 10, { function: 'load' })],
        }),
        problem('set', { call: 'GPURenderPassEncoder.setIndexBuffer', causedBy: 's:root', invalidObject: 's:indices' }),
      ],
    });
    expect(markdown).toBe(
      [
        '### WebGPU validation error in `GPUDevice.createBuffer`',
        '```text\nUsage is 0.\n```',
        [
          '- Call: `createBuffer({ size: 4 })`',
          '- At: `https://app.test/main.js:10:1`',
          '- Error scope: validation, pushed at `main.js:5`',
          '- Occurrences: 3',
          '- Adapter: `acme x1`',
          '- Browser: `Browser/1.0`',
        ].join('\n'),
        '**Cause chain**',
        '```text\nsetIndexBuffer failed because buffer "indices" is invalid\n← createBuffer failed, as above\n```',
        '**Stack**',
        '```text\nat load (https://app.test/main.js:10:1)\n```\n',
      ].join('\n\n'),
    );
  });

  it('points at the range in a shader, after CRLF and non-ASCII text', () => {
    const code = 'fn f() {\r\n  /* 🎉é */ oops();\r\n}';
    const message = {
      type: 'error',
      message: 'unknown',
      lineNum: 2,
      linePos: 13,
      offset: code.indexOf('oops'),
      length: 4,
    };
    const markdown = markdownOf({
      shaders: [shader('sky', { code })],
      problems: [problem('a', { kind: 'compilation', compilation: { shader: 's:sky', messages: [message] } })],
    });
    expect(markdown).toContain(
      '```wgsl\n// 2:13 error: unknown\nfn f() {\n  /* 🎉é */ oops();\n           ^^^^\n}\n```',
    );
  });

  it.each([
    '<img src=x> EVIL',
    '```\n# EVIL\n```',
    '` [EVIL](x) `',
    '\r\n\r\nEVIL\x1b[2J\u202e',
    `EVIL${'`'.repeat(1e6)}`,
  ])('keeps hostile text inside code, printable and short: %#', (text) => {
    const location = { url: text, line: 1, column: 1, function: text };
    const messages = [{ type: 'error', message: text, lineNum: 1, linePos: 1, offset: 0, length: 1 }];
    const markdown = markdownOf({
      objects: [object('o', { label: text })],
      shaders: [shader('m', { label: text, code: text })],
      problems: [
        problem('a', {
          message: text,
          call: text,
          location,
          stack: [location],
          debugGroups: [text],
          args: [{ name: text, value: { $object: 's:o' } }],
          related: [{ role: text, call: text, location, object: 's:o' }],
          compilation: { shader: 's:m', messages },
          advice: { rule: 'unknown-member', fix: text, problems: [], snippet: text },
          notes: [{ code: 'idle', text }],
        }),
      ],
    });
    expect(markdown).toContain('EVIL');
    expect(outsideCode(markdown)).not.toContain('EVIL');
    expect(markdown).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);
    expect(markdown.length).toBeLessThan(200_000);
  });
});

describe('what a problem as Markdown says besides', () => {
  it('lists the objects that it folds, as code', () => {
    const markdown = markdownOf({ problems: [problem('p', { labels: ['a', '`<b>`'], moreLabels: true })] });
    expect(markdown).toContain('- Objects: `a`, `` `<b>` `` and more');
    expect(markdown).not.toContain('itself failed');
  });

  it('says that the recorder failed, with the fault as code', () => {
    const sources = [source({ faults: { count: 2, first: 'rule x: <b>\n# boom' } })];
    const markdown = markdownOf({ sources, problems: [problem('p')] });
    expect(markdown).toMatch(/itself failed 2 times.* `rule x: <b> # boom`/);
    expect(outsideCode(markdown)).not.toMatch(/<b>|boom/);
  });
});

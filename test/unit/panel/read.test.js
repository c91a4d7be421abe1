import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createLookup } from '../../../panel/model/lookup';
import { NO_FILTERS, filterProblems } from '../../../panel/model/filter';
import { scopeTree } from '../../../panel/model/problem-tree';
import { problemToMarkdown } from '../../../src/report/markdown';
import { checkReportSize, MAX_REPORT_BYTES, readReport, ReportError } from '../../../src/report/read';
import { mutations } from './arbitraries';
import { object, problem, report, scope, shader } from '../../support/entries';

const FIXTURE = readFileSync(new URL('../../fixtures/report-v1.json', import.meta.url));

const sample = report({
  problems: [
    problem('a', { message: 'Größe 0 🎉 "}', scope: 's:outer', objects: ['s:mesh'] }),
    problem('b', {
      causedBy: 's:a',
      invalidObject: 's:mesh',
      args: [{ name: 'buffer', value: { $object: 's:mesh' } }],
    }),
    problem('c', {
      kind: 'compilation',
      compilation: {
        shader: 's:sky',
        messages: [{ type: 'error', message: 'm', lineNum: 1, linePos: 4, offset: 3, length: 1 }],
      },
    }),
  ],
  scopes: [scope('outer')],
  objects: [object('mesh')],
  shaders: [shader('sky', { code: 'fn f() {}' })],
});
const text = JSON.stringify(sample);
const utf16 = (content) => Buffer.from(content, 'utf16le');
const read = (value) => readReport(Buffer.from(JSON.stringify(value)));

function faultOf(bytes) {
  try {
    return readReport(bytes) && 'accepted';
  } catch (error) {
    expect(error).toBeInstanceOf(ReportError);
    expect(error.message).toMatch(/^\P{Cc}{1,400}$/u);
    return error.fault;
  }
}

describe('reading a report', () => {
  it('gives all that the first release stored', () => {
    expect(readReport(FIXTURE)).toMatchObject(JSON.parse(FIXTURE));
    expect(readReport(FIXTURE).problems.length).toBeGreaterThan(10);
  });

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a BOM', Buffer.from(`\ufeff${text}`)],
    ['UTF-8 with two BOMs', Buffer.from(`\ufeff\ufeff${text}`)],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE without a BOM', utf16(text)],
    ['UTF-16BE without a BOM', utf16(text).swap16()],
    ['reformatted, with CRLF', Buffer.from(`\r\n${JSON.stringify(sample, null, '\t').replaceAll('\n', '\r\n')}\r\n`)],
  ])('gives the same for %s', (_, bytes) => {
    expect(readReport(bytes)).toEqual(sample);
  });

  it('fills in a report that has only the documented fields', () => {
    const location = { url: 'a.js', line: 1, column: 2 };
    const core = { kind: 'validation', severity: 'error', message: 'm', count: 1, call: null, location, stack: [] };
    const opened = read({
      format: 'webgpu-errors',
      version: 1,
      problems: [{ id: '1', ...core, debugGroups: [], scope: null, causedBy: null, related: [] }],
      devices: [{ label: 'gpu', features: [], limits: {}, lost: null }],
      scopes: [{ filter: 'validation', parent: null }],
      objects: [{ type: 'GPUBuffer', label: '', descriptor: { size: 4 } }],
    });
    expect(opened).toMatchObject({
      problems: [{ ...core, args: [], notes: [], device: null }],
      devices: [{ label: 'gpu', adapter: { vendor: '' } }],
      objects: [{ name: 'Buffer', state: 'valid' }],
      shaders: [],
      sources: [],
    });
  });

  it.each([
    ['', 'The file is empty.'],
    ['<!doctype html>', 'not a WebGPU Errors report: it is not JSON'],
    ['[1]', 'it has no "format": "webgpu-errors"'],
    [Buffer.from([0x89, 0x50, 0x4e, 0x47, 0xff]), 'not a WebGPU Errors report'],
    [Buffer.from(text, 'latin1'), 'neither UTF-8 nor UTF-16'],
    [JSON.stringify({ ...sample, version: 2, problems: 'other' }), 'version 2, which is newer'],
    [text.replace('"count":1,', '"count":1,,'), 'not valid JSON'],
    [text.replace('"count":1,', '"count":"many",'), 'problems[0].count: expected number, found "many"'],
    [JSON.stringify({ ...sample, problems: undefined }), 'problems is missing'],
    [JSON.stringify({ ...sample, problems: [problem('a'), problem('a')] }), 'two problems have the id "s:a"'],
  ])('names the cause when it refuses a file: %#', (content, cause) => {
    expect(() => readReport(Buffer.from(content))).toThrow(cause);
  });

  it('refuses an oversized file by its size alone', () => {
    expect(() => checkReportSize(MAX_REPORT_BYTES + 1)).toThrow('it has 201 MB, and the limit is 200 MB');
  });

  it('calls a file truncated wherever it is cut, also inside a character', () => {
    for (const bytes of [Buffer.from(text), utf16(`\ufeff${text}`)]) {
      for (let end = 4; end < Math.min(bytes.length, 1_500); end++) {
        expect(faultOf(bytes.subarray(0, end)), `${end} bytes`).toBe('truncated');
      }
    }
  });

  it('refuses random bytes with a message', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 64 }), (bytes) => faultOf(bytes) !== 'accepted'),
      { seed: 1, numRuns: 1_000 },
    );
  });

  it('either refuses a changed report clearly, or gives one that can be shown and copied', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(mutations(sample), (changed) => {
        const outcome = faultOf(Buffer.from(JSON.stringify(changed)));
        outcomes.add(outcome);
        if (outcome !== 'accepted') return;
        const lookup = createLookup(read(changed));
        const { families } = filterProblems(lookup, { ...NO_FILTERS, text: '-absent' }, new Set());
        const shown = scopeTree(lookup, families, true).reduce((sum, { item }) => sum + item.problems, 0);
        expect(shown).toBeGreaterThanOrEqual(lookup.roots.size);
        for (const entry of lookup.report.problems) expect(problemToMarkdown(entry, lookup.report)).toMatch(/^### /);
      }),
      { seed: 1, numRuns: 600 },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining(['accepted', 'damaged', 'foreign']));
  });
});

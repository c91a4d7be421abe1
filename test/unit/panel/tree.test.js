import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createLookup } from '../../../panel/model/lookup';
import { NO_FILTERS, filterProblems } from '../../../panel/model/filter';
import { scopeTree } from '../../../panel/model/problem-tree';
import { shaderMarks } from '../../../panel/model/shader-marks';
import { ancestorKeys, flatten, moveFor } from '../../../panel/model/tree';
import { at, device, object, problem, report, scope } from '../../support/entries';

function treeOf(entries, filters, muted = []) {
  const lookup = createLookup(report(entries));
  const { families } = filterProblems(lookup, { ...NO_FILTERS, ...filters }, new Set(muted));
  return scopeTree(lookup, families, !filters);
}

const nameOf = (item) => item.problem?.message ?? item.scope?.id ?? item.name ?? item.device?.id ?? 'no device';
const outline = (nodes, toggled = new Map()) =>
  flatten(nodes, toggled).map(({ node, level }) => ' '.repeat(level - 1) + nameOf(node.item));
const ALL_OPEN = { get: () => true };

describe('the tree per scope', () => {
  it('nests device, scopes, debug groups and problems, with what no scope caught beside the scopes', () => {
    const nodes = treeOf({
      scopes: [scope('outer'), scope('inner', { parent: 's:outer' })],
      problems: [
        problem('hint', { kind: 'advice' }),
        problem('thrown', { kind: 'exception' }),
        problem('loose'),
        problem('deep', { scope: 's:inner', debugGroups: ['frame', 'shadows'] }),
        problem('near', { scope: 's:inner', debugGroups: ['frame'] }),
        problem('no adapter', { kind: 'rejection', device: null }),
      ],
    });
    expect(outline(nodes)).toEqual([
      's:d',
      ' s:outer',
      '  s:inner',
      '   frame',
      '    shadows',
      '     deep',
      '    near',
      ' Uncaptured',
      '  loose',
      ' Thrown or rejected',
      '  thrown',
      ' Advice',
      '  hint',
      'no device',
      ' Thrown or rejected',
      '  no adapter',
    ]);
    expect(nodes[0].item.problems).toBe(5);
  });

  it('starts a branch without problems closed, and obeys the user from then on', () => {
    const nodes = treeOf({ scopes: [scope('a'), scope('b', { parent: 's:a' })], problems: [problem('loose')] });
    expect(outline(nodes)).toEqual(['s:d', ' s:a', ' Uncaptured', '  loose']);
    expect(outline(nodes, new Map([['scope s:a', true]]))).toContain('  s:b');
    expect(ancestorKeys(nodes, 'scope s:b')).toEqual(['device s:d', 'scope s:a']);
  });

  it('folds followers under their root, and lists one again under another scope that caught it', () => {
    const nodes = treeOf({
      scopes: [scope('frame')],
      problems: [
        problem('root'),
        problem('view', { causedBy: 's:root' }),
        problem('submit', { causedBy: 's:view', scope: 's:frame' }),
      ],
    });
    expect(outline(nodes)).toEqual(['s:d', ' s:frame', '  submit', ' Uncaptured', '  root']);
    expect(outline(nodes, ALL_OPEN).slice(-3)).toEqual(['  root', '   view', '   submit']);
  });

  it('shows every problem under a key of its own, whatever cycles and dangling ids there are', () => {
    const id = fc.option(fc.nat(7).map((index) => `s:${index}`));
    const links = fc.array(fc.tuple(id, id, id), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(links, (list) => {
        const problems = list.map(([causedBy, caught], index) => problem(`${index}`, { causedBy, scope: caught }));
        const scopes = list.map(([, , parent], index) => scope(`${index}`, { parent }));
        const keys = flatten(treeOf({ problems, scopes }), ALL_OPEN).map(({ node }) => node.key);
        expect(new Set(keys).size).toBe(keys.length);
        for (const entry of problems) expect(keys).toContain(`problem ${entry.id}`);
        for (const entry of scopes) expect(keys).toContain(`scope ${entry.id}`);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('survives scopes nested deeper than the call stack', () => {
    const scopes = Array.from({ length: 20_000 }, (_, index) => scope(`${index}`, { parent: `s:${index + 1}` }));
    expect(outline(treeOf({ scopes, problems: [problem('deep', { scope: 's:0' })] }))).toContain('  deep');
  });
});

describe('the filters', () => {
  const entries = {
    devices: [device(), device({ id: 's:other' })],
    scopes: [scope('a')],
    objects: [object('Mesh.Indices')],
    problems: [
      problem('Usage is zero', { objects: ['s:Mesh.Indices'] }),
      problem('bad draw', { scope: 's:a', debugGroups: ['shadows'], location: at('draw.js', 7), stack: [] }),
      problem('unreachable', { kind: 'compilation', severity: 'warning', device: 's:other' }),
      problem('bad submit', { causedBy: 's:Usage is zero', call: 'GPUQueue.submit' }),
    ],
  };
  const shown = (filters, muted) =>
    flatten(treeOf(entries, filters, muted), new Map()).flatMap(({ node }) => node.item.problem?.message ?? []);

  it.each([
    [{ text: 'USAGE' }, ['Usage is zero']],
    [{ text: 'mesh.ind' }, ['Usage is zero']],
    [{ text: 'shadows' }, ['bad draw']],
    [{ text: 'draw.js:7' }, ['bad draw']],
    [{ text: 'bad -submit' }, ['bad draw']],
    [{ text: '"is zero"' }, ['Usage is zero']],
    [{ text: '"zero is"' }, []],
    [{ text: '(.*' }, []],
    [{ severity: 'warning' }, ['unreachable']],
    [{ kind: 'compilation' }, ['unreachable']],
    [{ device: 's:other' }, ['unreachable']],
    [{ capture: 'caught' }, ['bad draw']],
    [{ capture: 'uncaptured' }, ['Usage is zero']],
  ])('%j leave %j', (filters, messages) => {
    expect(shown(filters)).toEqual(messages);
  });

  it('unfold a root whose follower they found', () => {
    expect(shown({ text: 'submit' })).toEqual(['Usage is zero', 'bad submit']);
  });

  it('hide a muted root with all that follows from it, until muted problems are asked for', () => {
    expect(shown({ text: 'submit' }, ['Usage is zero'])).toEqual([]);
    expect(shown({ text: 'zero', showMuted: true }, ['Usage is zero'])).toEqual(['Usage is zero']);
  });

  it('count what they hide apart from what is muted', () => {
    const selection = filterProblems(
      createLookup(report(entries)),
      { ...NO_FILTERS, text: 'zero' },
      new Set(['bad draw']),
    );
    expect(selection).toMatchObject({ hidden: 1, muted: 1 });
  });
});

describe('the keyboard in a tree', () => {
  // s:d › s:a (closed), Uncaptured › loose
  const nodes = treeOf({ scopes: [scope('a'), scope('b', { parent: 's:a' })], problems: [problem('loose')] });
  const rows = flatten(nodes, new Map());

  it.each([
    ['ArrowDown', -1, { select: 0 }],
    ['ArrowDown', 3, { select: 3 }],
    ['ArrowUp', 0, { select: 0 }],
    ['End', 0, { select: 3 }],
    ['PageDown', 0, { select: 2 }],
    ['ArrowRight', 0, { select: 1 }],
    ['ArrowRight', 1, { toggle: 'scope s:a', open: true }],
    ['ArrowLeft', 0, { toggle: 'device s:d', open: false }],
    ['ArrowLeft', 3, { select: 2 }],
    ['x', 0, null],
  ])('takes %s on row %i to %j', (key, index, move) => {
    expect(moveFor(key, rows, index, 2)).toEqual(move);
  });
});

describe('the marks in a shader', () => {
  const marked = (code, offset, length, lineNum = 1) =>
    shaderMarks(code, [{ type: 'error', message: '', lineNum, linePos: 1, offset, length }]).map(({ from, to }) =>
      code.replaceAll('\r\n', '\n').slice(from, to),
    );

  it('cover the same text after CRLF and characters outside the BMP', () => {
    const code = '// é 🎉\r\n\r\nlet a = oops(\r\n1);';
    expect(marked(code, code.indexOf('oops'), 4)).toEqual(['oops']);
    expect(marked(code, code.indexOf('oops'), 9)).toEqual(['oops(\n1)']);
  });

  it('give an empty range one character, also at the end of the code', () => {
    expect(marked('fn f(', 2, 0)).toEqual([' ']);
    expect(marked('fn f(', 5, 0)).toEqual(['(']);
  });

  it('leave out a message without a position or beyond the code, and stop at its end', () => {
    expect(marked('abc', 0, 0, 0)).toEqual([]);
    expect(marked('abc', 9, 1)).toEqual([]);
    expect(marked('abc', 1, 99)).toEqual(['bc']);
  });
});

describe('rows with the same signature', () => {
  const problems = ['one', 'two'].map((name) => problem(name, { signature: 'same' }));

  it('are rows of their own, with keys of their own', () => {
    const rows = flatten(treeOf({ problems }), ALL_OPEN).filter(({ node }) => node.item.problem);
    expect(rows.map(({ node }) => nameOf(node.item))).toEqual(['one', 'two']);
    expect(rows[0].node.key).not.toBe(rows[1].node.key);
  });

  it('are muted together, and each counts as hidden', () => {
    const selection = filterProblems(createLookup(report({ problems })), NO_FILTERS, new Set(['same']));
    expect(selection).toEqual({ families: [], hidden: 0, muted: 2 });
  });
});

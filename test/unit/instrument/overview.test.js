import { describe, expect, it } from 'vitest';
import { Frames } from '../../../src/instrument/model/frames';
import { LastFrame } from '../../../src/instrument/model/last-frame';
import { LiveResources } from '../../../src/instrument/model/live-resources';
import { CommandLog } from '../../../src/instrument/model/command-log';
import { Methods } from '../../../src/instrument/model/method';
import { Tracked } from '../../../src/instrument/model/objects';
import { describeFrame } from '../../../src/instrument/problems/record/frame-outline';
import { listResources } from '../../../src/instrument/problems/record/resource-lists';
import { methodTable } from '../../../src/instrument/spec/methods';
import { textureSize } from '../../../src/instrument/spec/sizes';
import { OVERVIEW_LIMITS } from '../../../src/protocol/overview';

describe('the size of a texture', () => {
  it.each([
    [{ size: [256, 256], format: 'rgba8unorm-srgb', mipLevelCount: 9 }, 349_524],
    [{ size: [5], format: 'rg32float', dimension: '1d' }, 40],
    [{ size: [4, 4, 4], format: 'r8unorm', mipLevelCount: 3 }, 84],
    [{ size: [4, 4, 4], format: 'r8unorm', mipLevelCount: 3, dimension: '3d' }, 73],
    [{ size: { width: 10, height: 10 }, format: 'rgb10a2unorm', sampleCount: 4 }, 1_600],
    [{ size: [8, 8], format: 'bc1-rgba-unorm', mipLevelCount: 4 }, 56],
    [{ size: [8, 8], format: 'bc7-rgba-unorm' }, 64],
    [{ size: [4, 4], format: 'etc2-rgb8a1unorm' }, 8],
    [{ size: [4, 4], format: 'etc2-rgba8unorm' }, 16],
    [{ size: [4, 4], format: 'eac-r11snorm' }, 8],
    [{ size: [4, 4], format: 'eac-rg11snorm' }, 16],
    [{ size: [24, 20], format: 'astc-12x10-unorm', mipLevelCount: 2 }, 80],
    [{ size: [2, 2], format: 'stencil8' }, 4],
    [{ size: [2, 2], format: 'depth32float-stencil8' }, 20],
    [{ size: [2, 2], format: 'a-later-format' }, null],
    [{ format: 'r8unorm' }, null],
  ])('%j is %s', (descriptor, bytes) => expect(textureSize(descriptor)).toBe(bytes));
});

function manualClock() {
  const due = [];
  const later = (...args) => void due.push(args.at(-1));
  const clock = { time: 1, now: () => clock.time, afterDelay: later, afterReturn: later, atEndOfTask: later };
  return Object.assign(clock, { run: () => due.splice(0).forEach((work) => work()) });
}

/** Frames of one command buffer each. A command is a method's name, or that and its first argument. */
function frameRig() {
  const clock = manualClock();
  const frames = new Frames(clock);
  const methods = new Methods(frames);
  const table = methodTable();
  for (const owner of ['GPUCommandEncoder', 'GPUComputePassEncoder', 'GPURenderPassEncoder'])
    for (const [key, spec] of Object.entries(table[owner])) methods.add(owner, key, spec);
  const lastFrame = new LastFrame(frames, clock);
  function submit(commands, gap = null) {
    const encoder = new Tracked('GPUCommandEncoder', null);
    const log = Object.assign(new CommandLog(encoder, methods.all, 0), { gap });
    for (const [key, ...args] of commands.map((command) => (Array.isArray(command) ? command : [command]))) {
      const method = methods.all.find((each) => each.key === key);
      log.append(method, encoder, args, null, null);
    }
    frames.noteSubmit();
    lastFrame.noteSubmit({ operands: [Object.assign(new Tracked('GPUCommandBuffer', null), { log })] });
    log.release();
    clock.run();
    return describeFrame(lastFrame.latest, lastFrame.isOutdated);
  }
  return { clock, lastFrame, submit };
}

const rows = ({ work }) =>
  work.map(({ depth, kind, label, draws, cut }) => `${depth} ${kind} ${label} ${draws}${cut ? ' cut' : ''}`);

describe('the last frame', () => {
  const heavy = ['beginRenderPass', ...Array(50_000).fill(['draw', 3]), 'end'];

  it('is read within a budget while nobody asks, says when it is not the last, and is always read on request', () => {
    const { clock, lastFrame, submit } = frameRig();
    const frame = () => (({ number, outdated }) => [number, outdated])(submit(heavy));
    expect([frame(), frame(), frame(), frame(), frame()].slice(3)).toEqual([
      [4, false],
      [4, true],
    ]);
    lastFrame.want();
    expect([frame(), frame()]).toEqual([
      [6, false],
      [7, false],
    ]);
    clock.time += 3_000;
    expect([frame(), frame()].at(-1)).toEqual([8, true]);
    expect(lastFrame.count).toBe(9);
  });

  it('lists later passes after one with a debug group for each draw, and counts what it leaves out', () => {
    const groups = Array.from({ length: 3_000 }, (_, i) => [['pushDebugGroup', `m${i}`], 'draw', 'popDebugGroup']);
    const frame = frameRig().submit(['beginRenderPass', ...groups.flat(), 'end', 'beginRenderPass', 'draw', 'end']);
    const listed = Array.from({ length: 100 }, (_, i) => `1 group m${i} 1`);
    expect(rows(frame)).toEqual(['0 render  3000 cut', ...listed, '0 render  1']);
    expect(frame).toMatchObject({ passes: 2, draws: 3_001, cut: false });
  });

  it('stays within its limits, with true totals', () => {
    const passes = Array.from({ length: 6_000 }, (_, i) => ['beginRenderPass', ...(i % 2 ? ['draw'] : []), 'end']);
    const wide = frameRig().submit(passes.flat());
    expect([wide.work.length, wide.work[0].cut, wide.passes, wide.draws]).toEqual([2_000, true, 6_000, 3_000]);
    const deep = frameRig().submit([...Array(500).fill(['pushDebugGroup', 'g']), 'beginRenderPass', 'draw', 'end']);
    expect(rows(deep).slice(-1)).toEqual([`${OVERVIEW_LIMITS.depth - 1} group g 1 cut`]);
  });

  it('copes with unbalanced commands', () => {
    const commands = ['popDebugGroup', 'end', 'beginRenderPass', ['pushDebugGroup', 'open'], 'draw', 'beginRenderPass'];
    expect(rows(frameRig().submit(commands))).toEqual(['0 render  1', '1 group open 1', '0 render  0']);
  });

  it('gives no count for commands that were not recorded', () => {
    const { submit } = frameRig();
    expect(submit(['beginRenderPass', 'draw', 'end'], 'interrupted')).toMatchObject({ draws: 0, incomplete: true });
    const bundled = submit(['beginRenderPass', 'draw', ['executeBundles', [{}]], 'end']);
    expect(bundled).toMatchObject({ number: 2, draws: 1, incomplete: true });
  });
});

describe('live resources', () => {
  const buffer = (label, size, stack) =>
    Object.assign(new Tracked('GPUBuffer', null), {
      label,
      size,
      created: { args: [{}], trace: stack && { format: () => stack } },
    });

  it('are those that are neither destroyed nor refused, until recording stops', () => {
    const clock = manualClock();
    const resources = new LiveResources(clock);
    const [kept, destroyed, refused, recent] = ['kept', 'destroyed', 'refused', 'recent'].map((name) => buffer(name));
    for (const each of [kept, destroyed, refused]) resources.add(each);
    clock.run();
    resources.add(recent);
    destroyed.destroyed = {};
    refused.created.refused = true;
    expect(resources.all()).toEqual([kept, recent]);
    resources.forget();
    expect(resources.all()).toEqual([]);
  });

  it('are listed within the limits when each has a label and a line of its own', () => {
    const stackAt = (line) => ({ frames: [{ url: 'a.js', line, column: 1 }] });
    const all = Array.from({ length: 5_000 }, (_, i) => buffer(`b${i}`, i + 1, stackAt(i + 1)));
    const { resources, places } = listResources(all, { idOf: () => null });
    const [{ count, bytes, groups }] = resources;
    expect([count, bytes, groups.length, places.length]).toEqual([5_000, 12_502_500, 300, 300]);
    expect([groups[0].label, places[groups[0].stack[0]].line, groups[299].label]).toEqual(['b4999', 5_000, null]);
  });
});

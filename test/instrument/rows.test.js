import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/report/limits';
import { BROWSERS } from '../support/browsers';
import { lineOf, outline, roots, SPEND_START_UP, useRecorder } from '../support/recorder';

const CASES = new URL('../cases/rows/', import.meta.url);
const HEAVY = readFileSync(new URL('pages/heavy-program.js', import.meta.url), 'utf8');
const FRAMES = 36;

const plant = (name) =>
  fc.record({
    name: fc.constant(name),
    // The budget of stacks is spent after eight frames.
    from: fc.integer({ min: 0, max: 28 }),
    length: fc.constantFrom(1, 8, FRAMES),
    size: fc.nat(1),
    grows: fc.boolean(),
    moves: fc.boolean(),
  });
const kind = fc.constantFrom('scissor', 'dispatch', 'write', 'bind');
/** Two look-alikes, and sometimes a third mistake of another kind. */
const plants = fc
  .tuple(kind, kind)
  .chain(([first, second]) =>
    fc.tuple(...[`${first}A`, `${first}B`, ...(first === second ? [] : [`${second}A`])].map(plant)),
  );
const PROGRAMS = fc.sample(plants, {
  seed: Number(process.env.SEED ?? 20261224),
  numRuns: Number(process.env.RUNS ?? 10),
});
/** Engines that await between their passes submit several times in one frame. */
const ARRANGEMENTS = [
  ...PROGRAMS.map((program) => [0, program]),
  ...PROGRAMS.slice(0, 4).map((program) => [5, program]),
];

/** Spends the budget of stacks, and what a method that is rarely called gets beside it. */
const SPEND = `
  device.onuncapturederror = (event) => event.preventDefault();${SPEND_START_UP}
  const spent = kit.buffer(device, 'COPY_DST');
  for (let i = 0; i < 40; i++) {
    spender.clearBuffer(spent);
    device.queue.writeBuffer(spent, 0, new Uint32Array(1));
    device.queue.submit([]);
  }`;

describe.each(BROWSERS)('rows in %s', (browser) => {
  const rig = useRecorder(browser);

  const cases = readdirSync(CASES).flatMap((file) =>
    ['at start-up', 'past the stack budget'].map((when) => [file, when]),
  );

  test.each(cases)('%s %s', async (file, when) => {
    const marks = readFileSync(new URL(file, CASES), 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const [, mark, count] = /<- (fails|because) (\d+)/.exec(text) ?? [];
        return mark ? { mark, line: index + 1, count: Number(count) } : [];
      });
    const {
      report: { problems },
    } = await rig.record(
      `${when === 'at start-up' ? '' : SPEND_START_UP}
      await (await import('/test/cases/rows/${file}')).default({ adapter, device, canvas });`,
    );
    const lineFor = ({ location, related }) => (marks[0].mark === 'fails' ? location : related[0].location)?.line;
    const mayLackLine = (index) => file.startsWith('heavy') && marks[index]?.count === 1;
    expect(
      problems.map((problem, index) => [lineFor(problem) ?? (mayLackLine(index) && marks[index].line), problem.count]),
    ).toEqual(marks.map(({ line, count }) => [line, count]));
  });

  test.each(ARRANGEMENTS.map(([submits, program]) => [submits, JSON.stringify(program.map(Object.values)), program]))(
    'mistakes planted in a heavy program with %i more submits a frame each get their line and their count: %s',
    async (submits, _, program) => {
      const { report } = await rig.record(
        `const frame = (await import('/test/instrument/pages/heavy-program.js')).createProgram(device);
        device.onuncapturederror = (event) => event.preventDefault();
        for (let number = 0; number < ${FRAMES}; number++) {
          frame(number, input);
          for (let i = 0; i < ${submits}; i++) await device.queue.submit([]);
          await kit.roundTrip(device);
        }`,
        program,
      );
      const found = report.problems.map(({ location, count }) => `${location?.line ?? 'no line'} ×${count}`);
      const wanted = program.map(({ name, from, length }) => {
        const [line, count] = [lineOf(HEAVY, `${name}:`), Math.min(length, FRAMES - from)];
        return count === 1 && !found.includes(`${line} ×1`) ? 'no line ×1' : `${line} ×${count}`;
      });
      expect(found.sort()).toEqual(wanted.sort());
    },
  );

  test('a row that folds several objects lists their labels, up to a limit, and not the one that they share', async () => {
    const { report, line } = await rig.record(`
      const layout = device.createBindGroupLayout({ label: 'shared', entries: [{ binding: 0, visibility: 4, buffer: {} }] });
      const group = (label) => ({ layout, entries: [{ binding: 0, resource: { buffer: kit.buffer(device, 'VERTEX', 16, label) } }] });
      for (const label of ['door', 'wall', 'door', 'roof']) device.createBindGroup(group(label)); // few
      for (let i = 0; i < 100; i++) device.createBindGroup(group('mesh ' + i)); // many
      for (let i = 0; i < 3; i++) device.createBindGroup(group('same')); // one
      const pipeline = kit.renderPipeline(device, { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }] });
      for (const label of ['left', 'right']) {
        const encoder = device.createCommandEncoder({ label: 'frame of ' + label });
        const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
        pass.setPipeline(pipeline);
        pass.setVertexBuffer(0, kit.buffer(device, 'VERTEX', 16, label));
        pass.draw(3); // draw
        pass.end();
        encoder.finish();
      }`);
    expect(
      report.problems.map(({ location, count, labels, moreLabels }) => [location.line, count, labels, moreLabels]),
    ).toEqual([
      [line('few'), 4, ['door', 'wall', 'roof'], undefined],
      [line('many'), 100, Array.from({ length: LIMITS.labels }, (_, i) => `mesh ${i}`), true],
      [line('one'), 3, undefined, undefined],
      [line('draw'), 2, ['left', 'right'], undefined],
    ]);
  });

  test('one line that fails for causes on different lines has a row for each, and one cause has one row', async () => {
    const { report, line } = await rig.record(`
      const release = (buffer) => buffer.destroy();
      const write = (buffer) => device.queue.writeBuffer(buffer, 0, new Uint32Array(1)); // write
      const buffers = Array.from({ length: 5 }, () => kit.buffer(device, 'COPY_DST'));
      release(buffers[0]); // first
      for (const buffer of buffers.slice(1)) release(buffer); // rest
      for (const buffer of buffers) write(buffer);
      const commands = device.createCommandEncoder().finish();
      device.queue.submit([commands]); // once
      for (let i = 0; i < 20; i++) device.queue.submit([commands]); // again
      for (const forget of [0, 1, 1]) {
        const encoder = device.createCommandEncoder();
        if (forget) encoder.beginComputePass(); // compute
        else encoder.beginComputePass(); // other
        encoder.finish(); // finish
      }`);
    const cause = ({ related: [{ stack }] }) => (stack[0].function?.includes('release') ? stack[1] : stack[0]).line;
    expect(report.problems.map((problem) => [problem.location.line, cause(problem), problem.count])).toEqual([
      [line('write'), line('first'), 1],
      [line('write'), line('rest'), 4],
      [line('again'), line('once'), 20],
      [line('finish'), line('other'), 1],
      [line('finish'), line('compute'), 2],
    ]);
    // A mute that was stored for the line covers all its causes, as it always has.
    expect(report.problems[0].signature).toBe(report.problems[1].signature);
  });

  test('objects that are made anew in each frame are not taken for those of the frame before', async () => {
    const { report, line } = await rig.record(`
      for (const alias of ['first', 'second', 'second']) {
        const [a, b, c, d] = Array.from({ length: 4 }, () => kit.buffer(device, 'COPY_SRC COPY_DST'));
        const encoder = device.createCommandEncoder();
        encoder.copyBufferToBuffer(a, 0, alias === 'first' ? a : b, 0, 4); // first
        encoder.copyBufferToBuffer(c, 0, alias === 'second' ? c : d, 0, 4); // second
        encoder.finish();
        await webgpuErrors.report();
      }`);
    expect(outline(report)).toEqual([
      `validation copyBufferToBuffer:${line('first')}`,
      `validation copyBufferToBuffer:${line('second')} ×2`,
    ]);
  });

  test('arguments are shown as they were passed, also when only a part of them was kept', async () => {
    const { report } = await rig.record(`
      const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, buffer: { hasDynamicOffset: true } }] });
      const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: kit.buffer(device, 'UNIFORM', 1024), size: 16 } }] });
      const heap = new Uint32Array(64).fill(3, 5, 6);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setBindGroup(0, group, heap, 4, 1);
      pass.setBindGroup(0, group, heap, 5, 1);
      heap.fill(0);
      pass.end();
      encoder.finish();`);
    const [{ args, command }] = report.problems;
    const shown = (list) => list.slice(2).map(({ value }) => value);
    expect(shown(args)).toEqual([{ $text: 'Uint32Array(64)' }, 5, 1]);
    expect(shown(command.before.at(-1).args)).toEqual([{ $text: 'Uint32Array(64)' }, 4, 1]);
  });

  test('a storm from one line in one task is one row, though its arguments change and its stacks run out', async () => {
    const { report, line } = await rig.record(`
      device.onuncapturederror = (event) => event.preventDefault();
      const spender = device.createCommandEncoder();
      for (let i = 0; i < 19500; i++) spender.insertDebugMarker('');
      const target = kit.buffer(device, 'COPY_DST');
      for (let i = 0; i < 1500; i++) device.queue.writeBuffer(target, 260 + 4 * i, new Uint32Array(1)); // here`);
    expect(outline(report)).toEqual([`validation writeBuffer:${line('here')} ×1500`]);
  });

  test('a storm of encoders that each fail with other numbers is one row at the command', async () => {
    const { report, line } = await rig.record(`
      device.onuncapturederror = (event) => event.preventDefault();
      const target = kit.buffer(device, 'COPY_DST');
      for (let i = 0; i < 600; i++) {
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(target, 0, 4);
        encoder.clearBuffer(target, 0, 260 + 4 * i); // here
        encoder.finish();
      }`);
    expect(outline(report)).toEqual([`validation clearBuffer:${line('here')} ×600`]);
  });

  test('without stacks, a few different failures get a row each, and many share one that says so', async () => {
    const body = (count) => `${SPEND}
      const target = kit.buffer(device, 'COPY_DST');
      for (let i = 0; i < ${count}; i++) device.queue.writeBuffer(target, 260 + 4 * i, new Uint32Array(1));`;
    expect(outline((await rig.record(body(3))).report)).toEqual(Array(3).fill('validation writeBuffer:? (no-stack)'));
    const many = roots((await rig.record(body(50))).report);
    expect(many).toMatchObject([{ count: 50, location: null }]);
    expect(many[0].notes[0].text).toContain('more than one line');
  });

  test('a failure that waits for its line shows by itself, with what follows from it', async () => {
    const { result } = await rig.record(`${SPEND}
      const heard = [];
      await new Promise((resolve) => {
        webgpuErrors.onProblem((problem) => heard.push(problem) === 2 && resolve());
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(kit.buffer(device, 'COPY_SRC'));
        device.queue.submit([encoder.finish()]);
      });
      return heard;`);
    expect(outline({ problems: result })).toEqual([
      'validation clearBuffer:? (no-stack)',
      'validation submit:? ← clearBuffer:? (no-stack)',
    ]);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { leadingUpTo } from '../../../src/instrument/model/command';
import { outlineOf } from '../../../src/instrument/model/encoder-state';
import { FlatCommands } from '../../../src/instrument/model/flat-commands';
import { lookUp } from '../../../src/instrument/model/objects';
import { recordInNode } from './support/rule-tester';

const STEPS = [
  'pass.draw(3);',
  'pass.drawIndexed(3, 2);',
  'pass.setPipeline(pipeline);',
  'pass.setBindGroup(0, null);',
  'pass.setBindGroup(1, null, [256]);',
  'pass.setBindGroup("1", null);',
  'pass.setVertexBuffer(0, buffer);',
  'pass.setVertexBuffer(1, null);',
  'pass.setIndexBuffer(buffer, "uint16");',
  'pass.setScissorRect(0, 0, 1, 1);',
  'pass.executeBundles([]);',
  'pass.pushDebugGroup("a"); open++;',
  'if (open > 0) pass.popDebugGroup(open--);',
  'query = query ? pass.endOcclusionQuery() : !pass.beginOcclusionQuery(0);',
  'nextPass(() => {});',
  'nextPass(() => encoder.pushDebugGroup("outer", outer++));',
  'nextPass(() => outer > 0 && encoder.popDebugGroup(outer--));',
];

async function logOf(steps) {
  let log;
  const program = `
    const [pipeline, buffer] = [kit.renderPipeline(device), kit.buffer(device, 'VERTEX', 16)];
    const encoder = device.createCommandEncoder();
    let [pass, open, outer, query] = [encoder.beginRenderPass({}), 0, 0, false];
    function nextPass(between) {
      for (; open > 0; open--) pass.popDebugGroup();
      if (query) query = pass.endOcclusionQuery();
      pass.end();
      between();
      pass = encoder.beginRenderPass({});
    }
    ${steps.join('\n')}
    keep(encoder);`;
  await recordInNode([], program, { given: { keep: (encoder) => (log = lookUp(encoder).log) } });
  return log;
}

test('a log that is read where it lies gives the commands and the state that decoding it does', async () => {
  const check = async (steps) => {
    const log = await logOf(steps);
    const flat = new FlatCommands(log);
    const { encoder } = log;
    const commands = log.commands();
    expect(flat.length).toBe(commands.length);
    commands.forEach(({ method, args }, index) => {
      const place = { encoder, commands, index };
      expect(flat.methodAt(index)).toBe(method);
      expect(flat.argumentsAt(index).every((value, at) => value === args[at])).toBe(true);
      expect(flat.indexesLike(method, args)).toContain(index);
      expect(flat.leadingUpTo(index)).toBe(leadingUpTo(place));
      const thinned = flat.thinnedUpTo(index);
      const outline = outlineOf({ encoder, commands: log.commandsAt(thinned), index: thinned.length - 1 });
      expect(outline.map((at) => thinned[at])).toEqual(outlineOf(place));
    });
  };
  const programs = fc.array(fc.constantFrom(...STEPS), { maxLength: 60, size: 'max' });
  await fc.assert(fc.asyncProperty(programs, check), { seed: 1, numRuns: 60 });
});

test('of a long pass, only the state in force is left to decode', async () => {
  const draw = 'pass.pushDebugGroup("a"); pass.setVertexBuffer(0, buffer); pass.draw(3); pass.popDebugGroup();';
  const flat = new FlatCommands(await logOf(['pass.setPipeline(pipeline);', ...Array(100).fill(draw)]));
  expect(flat.thinnedUpTo(400)).toEqual([0, 1, 398, 399, 400]);
});

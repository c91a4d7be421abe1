import { expect, test } from 'vitest';
import { ARITY, CommandLog } from '../../../src/instrument/model/command-log';
import { createParts } from './support/parts';

test('the stack of a command that is taken back does not pass to the next one', async () => {
  const { model, method, call } = await createParts();
  const { result: encoder, trace } = call('createCommandEncoder', 1);
  const log = new CommandLog(encoder, model.methods.all, model.run);
  const marker = method('insertDebugMarker');
  log.append(marker, encoder, ['thrown'], trace, null);
  log.takeBack(marker.id * ARITY + 1);
  log.append(marker, encoder, ['next'], null, null);
  expect(log.commands().map(({ args, trace, slot }) => [args, trace, slot])).toEqual([[['next'], null, 2]]);
  expect(log.stackSlots).toBe(0);
});

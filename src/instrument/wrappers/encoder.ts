import { cool, hot } from '../encoders/hot';
import { CommandLog } from '../encoders/log';
import { placeFailure } from '../encoders/place-failure';
import { inOrder } from '../pending';
import { file } from '../record/problems';
import type { Behaviour } from './guard';

export const createEncoder: Behaviour = {
  after({ call: { result } }) {
    if (result) result.log = new CommandLog(result, hot.session);
  },
};

/** Encoder commands report nothing until here. */
export const finish: Behaviour = {
  after({ call: { target, result } }) {
    const log = target?.log;
    if (!log || log.closed || !result) return;
    cool();
    log.closed = true;
    if (log.session !== hot.session) log.gap = 'interrupted';
    result.log = log;
  },
  judged({ call }, failure) {
    const log = call.result?.log ?? null;
    // A second finish() is a mistake of its own, whatever the commands were.
    if (failure)
      inOrder(() => (call.target?.latest(call.time, 'finish') ? void file(failure) : placeFailure(failure, log)));
    // A bundle lives on. A command buffer's log goes when it has been submitted.
    if (log && call.result!.type === 'GPURenderBundle') inOrder(() => log.seal());
  },
};

import { cool, hot } from '../encoders/hot';
import { CommandLog } from '../encoders/log';
import { inOrder } from '../pending';
import { file } from '../problems/file';
import { placeFailure } from '../problems/place-failure';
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
    if (failure && call.target?.latest(call.time, 'finish')) inOrder(() => file(failure));
    else if (failure) placeFailure(failure, log);
    // A bundle lives on. A command buffer's log goes when it has been submitted.
    if (log && call.result!.type === 'GPURenderBundle') inOrder(() => log.seal());
  },
};

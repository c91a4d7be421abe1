import { CommandLog } from '../model/command-log';
import { clearCurrentEncoder } from './current-encoder';
import type { Behaviour } from './guard';
import type { Services } from './services';

export const createEncoder = ({ model }: Services): Behaviour => ({
  after({ call: { result } }) {
    if (!result) return;
    const log = (result.log = new CommandLog(result, model.methods.all, model.run));
    log.limit = model.budget.lineWatch.limitFor(log);
  },
});

/** The browser raises the errors of an encoder's commands only here, at finish(). */
export const finish = ({ model, problems, encoderFailures }: Services): Behaviour => ({
  after({ call: { target, result } }) {
    const log = target?.log;
    if (!log || log.closed || !result) return;
    clearCurrentEncoder();
    log.closed = true;
    if (log.run !== model.run) log.gap = 'interrupted';
    result.log = log;
  },
  onVerdict({ call }, failure) {
    const log = call.result?.log ?? null;
    // A second finish() is a mistake of its own, whatever the commands were.
    if (failure && call.target?.latest(call.time, 'finish')) problems.recordInOrder(failure);
    else if (failure) encoderFailures.record(failure, log);
    // A bundle can be executed at any later time, so its log is kept. A command buffer's is released after its submit.
    if (!log || call.result!.type !== 'GPURenderBundle') return;
    log.shrink();
    // Bundles that are recorded anew in each frame are soon dropped. Until then the browser keeps their objects anyway.
    if (failure || log.stackSlots > 0 || !call.method.isFrequent) model.pending.inOrder(() => log.seal());
  },
});

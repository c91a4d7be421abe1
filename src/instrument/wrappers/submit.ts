import { Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { Behaviour } from './guard';
import type { Services } from './services';

export const submit = ({ model, entries, problems, pauses }: Services): Behaviour => ({
  /** While pausing is on, adds a probe's command buffer to the page's own. */
  before(context) {
    const { call, device, forwarded, routine } = context;
    if (routine) return undefined;
    const [buffers] = forwarded;
    const { pause, breakpoint } = model.settings();
    // An argument that is no sequence must throw just as it does without us, so it is left alone.
    if ((pause === 'off' && !breakpoint) || !device || !isObject(buffers) || !(Symbol.iterator in buffers))
      return undefined;
    const probe = pauses.inCall.probeFor(call, device);
    if (!probe) return undefined;
    const joined = {
      *[Symbol.iterator]() {
        yield* buffers as Iterable<unknown>;
        yield probe.commands;
      },
    };
    context.forwarded = [joined];
    context.probe = probe;
    return undefined;
  },
  after() {
    model.frames.noteSubmit();
    entries.store.source.submits!++;
  },
  onVerdict({ call, threw, routine }, failure) {
    const release = (): void => {
      if (failure) {
        for (const { log } of call.operands) if (log) log.failed = true;
        problems.recordFailure(failure);
      }
      // After an exception the command buffers can still be submitted, so their logs stay.
      if (!threw) for (const buffer of call.operands) buffer.log?.release();
    };
    if (routine) release();
    else model.pending.inOrder(release);
  },
});

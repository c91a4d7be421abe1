import type { Call } from '../model/call';
import { lookUp, type Tracked } from '../model/objects';
import { Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { CallContext } from './call-context';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded, type Behaviour } from './guard';
import { readList } from './read-list';
import type { Services } from './services';
import { runRoutine, shortcutTarget } from './shortcut';

function countSubmit({ model, entries }: Services, call: Call): void {
  model.frames.noteSubmit();
  entries.store.source.submits!++;
  model.lastFrame.noteSubmit(call);
}

/** While pausing is on, adds a probe's command buffer to the page's own. */
function addProbe({ model, pauses }: Services, context: CallContext): void {
  const { call, device, forwarded } = context;
  const [buffers] = forwarded;
  const { pause, breakpoint } = model.settings();
  // An argument that is no sequence must throw just as it does without us, so it is left alone.
  if ((pause === 'off' && !breakpoint) || !device || !isObject(buffers) || !(Symbol.iterator in buffers)) return;
  const probe = pauses.inCall.probeFor(call, device);
  if (!probe) return;
  const joined = {
    *[Symbol.iterator]() {
      yield* buffers as Iterable<unknown>;
      yield probe.commands;
    },
  };
  context.forwarded = [joined];
  context.probe = probe;
}

const guardedSubmit = (services: Services, { model, problems, examiner } = services): Behaviour => ({
  before(context) {
    const { call, device, routine } = context;
    if (!routine) addProbe(services, context);
    const afterSubmit = examiner.isWatching && device ? examiner.beforeSubmit(call, device) : undefined;
    return afterSubmit && (() => afterSubmit(context.threw));
  },
  after: ({ call }) => countSubmit(services, call),
  onVerdict({ call, threw, routine }, failure) {
    if (failure) model.lastFrame.noteRefused(call);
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

export function submit(services: Services): Runner {
  const inFull = guarded(services, guardedSubmit(services));
  const afterRoutine = (call: Call): void => {
    countSubmit(services, call);
    const buffers = call.args[0] as Tracked[];
    for (let at = 0; at < buffers.length; at++) {
      buffers[at]!.note(call);
      buffers[at]!.log!.release();
    }
  };
  return (method, original, self, args) => {
    const mayTakeShortcut = args.length === 1 && method.isFrequent && !services.examiner.isWatching;
    const queue = mayTakeShortcut ? shortcutTarget(services, method, self) : undefined;
    let buffers: unknown[] | null;
    try {
      buffers = queue ? readList(args[0], true) : null;
    } catch (error) {
      method.calls++;
      return afterException(services, method, self, error, args);
    }
    if (!buffers) return inFull(method, original, self, args);
    const tracked = buffers.map(lookUp);
    if (!services.routines.knowsSubmit(method, queue!, tracked)) return inFull(method, original, self, [buffers]);
    return runRoutine(services, method, original, self, [buffers], queue!, [tracked], afterRoutine);
  };
}

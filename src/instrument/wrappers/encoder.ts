/** The start and the end of an encoder. A page with many short ones gets a shortcut for each; see `shortcut.ts`. */
import type { Call } from '../model/call';
import { CommandLog } from '../model/command-log';
import { hold } from '../model/holdings';
import type { Model } from '../model/model';
import { stamp } from '../platform/clock';
import { perObject } from '../platform/per-object';
import type { CallContext } from './call-context';
import { clearCurrentEncoder } from './current-encoder';
import type { Runner } from './detailed';
import { guarded, type Behaviour } from './guard';
import type { Services } from './services';
import { runRoutine, shortcutTarget } from './shortcut';

const NONE: unknown[] = [];

export function createEncoder(services: Services): Runner {
  const { model } = services;
  const openLog = ({ result }: Call): void => {
    if (!result) return;
    const log = (result.log = new CommandLog(result, model.methods.all, model.run));
    log.limit = model.budget.lineWatch.limitFor(log);
  };
  const inFull = guarded(services, { after: ({ call }) => openLog(call) });
  return (method, original, self, args) => {
    // In a frame of nothing but shortcuts, no other call would read the clock.
    if (method.calls === method.callsBeforeStep) {
      model.budget.refill(stamp());
      services.entries.store.noteActivity();
    }
    const target = args.length === 0 && shortcutTarget(services, method, self);
    if (!target || method.filters.length > 0) return inFull(method, original, self, args);
    return runRoutine(services, method, original, self, args, target, NONE, openLog);
  };
}

function closeLog(model: Model, { target, result }: Call): void {
  const log = target?.log;
  if (!log || log.closed || !result) return;
  clearCurrentEncoder();
  log.closed = true;
  if (log.run !== model.run) log.gap = 'interrupted';
  result.log = log;
}

/** What a new bundle holds. It is filled once the bundle's log lets go of the real objects. */
const heldFor = perObject<CallContext, unknown[]>(() => []);

/** The browser raises the errors of an encoder's commands only here, at finish(). */
const guardedFinish = ({ model, problems, encoderFailures }: Services): Behaviour => ({
  after(context, value) {
    closeLog(model, context.call);
    if (context.call.result?.type === 'GPURenderBundle') hold(value as object, heldFor(context));
  },
  onVerdict(context, failure) {
    const { call } = context;
    const log = call.result?.log ?? null;
    // A second finish() is a mistake of its own, whatever the commands were.
    if (failure && call.target?.latest(call.time, 'finish')) problems.recordInOrder(failure);
    else if (failure) encoderFailures.record(failure, log);
    // A bundle can be executed at any later time, so its log is kept. A command buffer's is released after its submit.
    if (!log || call.result!.type !== 'GPURenderBundle') return;
    log.shrink();
    // Bundles that are recorded anew in each frame are soon dropped. Until then the browser keeps their objects anyway.
    if (!failure && log.stackSlots === 0 && call.method.isFrequent) return;
    model.pending.inOrder(() => log.seal().forEach((object) => heldFor(context).push(object)));
  },
});

export function finish(services: Services): Runner {
  const { model, routines } = services;
  const inFull = guarded(services, guardedFinish(services));
  return (method, original, self, args) => {
    const encoder = args.length === 0 && method.isFrequent ? shortcutTarget(services, method, self) : undefined;
    // An encoder's only event is its finish().
    const log = encoder?.type === 'GPUCommandEncoder' && !encoder.events ? encoder.log : null;
    const pattern = log && routines.finishOf(method, encoder!.device!, log);
    if (!pattern) return inFull(method, original, self, args);
    return runRoutine(services, method, original, self, args, encoder!, NONE, (call) => {
      if (call.result) call.result.pattern = pattern;
      encoder!.note(call);
      closeLog(model, call);
    });
  };
}

import type { Argument } from '../../report/types';
import type { Failure } from '../explain/failure';
import { expectAnswer, inOrder } from '../pending';
import { fencedAsync } from '../platform/faults';
import type { Entry } from '../problems/entry';
import { store } from '../record/store';
import { config } from '../settings';
import { breakpointOn, fit, madeSinceSet, spend } from './breakpoint';
import { announce, armed, dealtWith, newStop, resume, rootOf, round, stoppedAt, type Stop } from './stops';

const WHY =
  'The browser has only now reported this error: the call has already returned, and the stack shown is from then.';

function pausedAfterTheCall(call: string | null, args: Argument[], message: string, madeAt: string[]): void {
  /**
   * WebGPU Errors stopped after `call` had returned, since its error could not be known any sooner.
   * `message` is the browser's, and `madeAt` is the stack of the call. "Pause here next time" stops inside it.
   */
  debugger;
}

/** Fills in what could not be known while the page was paused. */
function link({ pause }: Stop, entry: Entry): void {
  rootOf(entry).pausedIn = round.number;
  if (pause.problem) return;
  pause.problem = entry.problem.id;
  pause.message = entry.problem.message;
  store().touch();
}

/** Stops for a failure that no pause within a call has stood for. */
export function pauseAfterCall(failure: Failure, entry: Entry): void {
  const { call, device, kind } = failure;
  if (kind === 'advice') return;
  if (call?.stop) return link(call.stop, entry);
  const laterCallStopped = call && (stoppedAt.get(call.method) ?? -Infinity) > call.time;
  if (!laterCallStopped || !device || dealtWith(entry)) return stopIfDue(failure, entry);

  // That call may be a repeat of this one, which only its verdict tells.
  const wait = async (): Promise<void> => {
    await device.judged();
    inOrder(() => stopIfDue(failure, entry));
  };
  expectAnswer(fencedAsync('pausing', wait));
}

function stopIfDue(failure: Failure, entry: Entry): void {
  const { call, scope, kind } = failure;
  // The failure came back in a form that the breakpoint did not recognise. Late is better than never.
  const set = call && breakpointOn(call.method);
  const missed = set && madeSinceSet(call) && fit(set, call.trace) === 'stack' ? set : null;
  // A call that had already failed when pausing was armed would take the stop from its repeat, which can stop in the call.
  const earlier = kind !== 'rejection' && call !== null && call.time < round.since;
  const due = armed() && !earlier && !dealtWith(entry) && (config.settings.pauseOnCaught || !scope);
  if (!missed && !due) return;

  const stop = newStop(call, [], 'after-call', WHY, missed && spend(missed));
  link(stop, entry);
  announce(stop);
  const { args, message } = entry.problem;
  const madeAt = stop.pause.stack.map(({ url, line, column }) => `${url}:${line}:${column}`);
  const pause = pausedAfterTheCall.bind(null, stop.call, args, message, madeAt);
  if (call?.trace?.task) call.trace.task.run(pause);
  else pause();
  resume(stop);
}

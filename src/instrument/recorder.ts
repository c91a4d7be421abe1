import { DEFAULT_SETTINGS, type Settings, type Update } from '../protocol/messages';
import { toReport } from '../report/reducer';
import type { Device, Problem, Report } from '../report/types';
import { tellRules } from './advice';
import { reconsiderLean } from './calls/budget';
import type { AttachOptions, Client, EarlyRequest } from './client';
import { liveDevices } from './devices';
import { takeOver } from './error-scopes';
import type { Failure } from './explain/failure';
import { install } from './install';
import { pauseAfterCall } from './pause/after-call';
import { rearm } from './pause/stops';
import { answersUnderWay, stepsUnderWay } from './pending';
import { addEventListener, Boolean, reportError, Set, structuredClone } from './platform/builtins';
import { afterTask, nextTask } from './platform/clock';
import { faults, fenced } from './platform/faults';
import { allSettled, notBefore } from './platform/promises';
import { failureObservers, type Entry } from './problems/entry';
import { fileHeld, forgetProblems } from './problems/file';
import { store } from './record/store';
import { config, merge, withChanges } from './settings';
import { recordEarlyRequest, requestGate } from './wrappers/requests';

type ProblemListener = (problem: Problem, device: Device | null) => void;

interface Member {
  settings: Settings;
  onRequest: AttachOptions['onRequest'];
  problemListeners: Set<ProblemListener>;
}

const members = new Set<Member>();
let used = false;

function applySettings(): void {
  const before = config.settings;
  const settings = (config.settings = merge([...members].map((member) => member.settings)));
  install(members.size > 0 ? settings.mode : 'off', used);
  reconsiderLean();
  if (members.size > 0 && settings.mode === 'recording' && before.mode !== 'recording') {
    for (const state of liveDevices()) fenced('starting to record', () => takeOver(state, before.mode));
  }
  if (settings.pause !== before.pause) rearm();
  // A page that has not used WebGPU has no record, and nothing to tell.
  if (!used && settings.mode === 'idle') return;
  const { source } = store();
  if (settings.mode === source.mode) return;
  source.mode = settings.mode;
  if (settings.mode === 'idle' && liveDevices().length > 0) source.startedLate = true;
  if (used) store().touch();
}

function flush(): void {
  store().flush();
}

/** The realm is about to end, so nothing can wait for a repeat. */
function flushAll(): void {
  fileHeld();
  flush();
}

function holdRequest(): Promise<unknown> | undefined {
  // On each request, since document.open() erases it.
  addEventListener?.('pagehide', flushAll);
  if (!used) {
    used = true;
    applySettings();
  }
  const holds = [...members].map((member) => fenced('asking for settings', () => member.onRequest?.()));
  return holds.some(Boolean) ? allSettled(holds) : undefined;
}

function adopt(requests: EarlyRequest[]): Promise<unknown>[] {
  if (!used) return requests.map(recordEarlyRequest);
  // A recorder that was there first has seen them on their way down, and only the new client has not.
  return requests.map(({ answer }) => {
    const hold = holdRequest();
    return hold ? notBefore(hold, answer) : answer;
  });
}

function tell(listener: ProblemListener, ...given: Parameters<ProblemListener>): void {
  const copies = structuredClone(given);
  try {
    listener(...copies);
  } catch (error) {
    // The listener is the page's, and so is its exception.
    reportError(error);
  }
}

function observe(failure: Failure, entry: Entry): void {
  if (failure.kind !== 'advice') tellRules('onFailure', failure);
  if (entry.problem.count === 1) {
    // Not from within the page's call, and only once the scope that caught it has had its say.
    afterTask('telling of a problem', () => {
      for (const { problemListeners } of [...members]) {
        for (const listener of [...problemListeners]) tell(listener, entry.problem, failure.device?.entry ?? null);
      }
    });
  }
  pauseAfterCall(failure, entry);
}

async function report(): Promise<Report> {
  const devices = liveDevices();
  for (const state of devices) state.lateQuestions.askNow();
  // A round trip to the GPU process flushes out the errors of calls that we put no scope around.
  const roundTrips = devices.map((state) => (state.tracked.destroyed ? state.lost : state.privately(() => {})));
  await allSettled([...roundTrips, ...devices.map((state) => state.judged()), answersUnderWay()]);
  await nextTask();
  // Verdicts lead to further questions: a module's messages, a rejection's cause.
  await answersUnderWay();
  await stepsUnderWay();
  fileHeld();
  // So do problems, which advice may have to prove something about.
  await answersUnderWay();
  fileHeld();
  await nextTask();
  store().noteFaults();
  const whole = toReport([store().record]);
  // A problem that has waited for its line puts its objects on record late, which should not show.
  whole.objects.sort((a, b) => (a.id < b.id ? -1 : 1));
  return structuredClone(whole);
}

/** Adds a client to the recorder of this copy of the code. */
export function join(options: AttachOptions): Client {
  const settings = withChanges(DEFAULT_SETTINGS, options.settings ?? {});
  const member: Member = { settings, onRequest: options.onRequest, problemListeners: new Set() };
  const subscribers = new Set<(update: Update) => void>();

  const unsubscribe = (listener: (update: Update) => void): void => {
    subscribers.delete(listener);
    store().listeners.delete(listener);
  };

  faults.onFault = () => store().noteFaults();
  requestGate.hold = holdRequest;
  failureObservers.add(observe);
  members.add(member);
  applySettings();

  return {
    configure(changes) {
      member.settings = withChanges(member.settings, changes);
      applySettings();
    },
    adopt: (requests) => (members.has(member) ? adopt(requests) : requests.map(({ answer }) => answer)),
    subscribe(listener) {
      subscribers.add(listener);
      store().listeners.add(listener);
      return () => unsubscribe(listener);
    },
    resend: () => store().resend(subscribers),
    flush,
    clear() {
      forgetProblems();
      store().clear();
    },
    rearm,
    report,
    onProblem(listener) {
      member.problemListeners.add(listener);
      return () => void member.problemListeners.delete(listener);
    },
    detach() {
      flushAll();
      subscribers.forEach(unsubscribe);

      members.delete(member);
      applySettings();
    },
  };
}

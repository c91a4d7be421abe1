import { DEFAULT_SETTINGS, type Settings, type Update } from '../protocol/messages';
import { toReport } from '../report/reducer';
import type { Device, Problem, Report } from '../report/types';
import { tellRules } from './advice';
import { reconsiderLean } from './calls/budget';
import type { AttachOptions, Client, EarlyRequest } from './client';
import { afterTask } from './clock';
import { liveDevices } from './devices';
import type { Failure } from './explain/failure';
import { fenced } from './fence';
import { host } from './host';
import { install } from './install';
import { pauseAfterCall } from './pause/after-call';
import { rearm } from './pause/stops';
import { answersUnderWay, stepsUnderWay } from './pending';
import { failureObservers, forgetProblems, type Entry } from './record/problems';
import { store } from './record/store';
import { config, merge, withChanges } from './settings';
import { recordEarlyRequest, requestGate } from './wrappers/requests';

interface Member {
  settings: Settings;
  onRequest: AttachOptions['onRequest'];
  problemListeners: Set<(problem: Problem, device: Device | null) => void>;
}

const members = new Set<Member>();
let used = false;

function applySettings(): void {
  const before = config.settings;
  const settings = (config.settings = merge([...members].map((member) => member.settings)));
  install(members.size > 0 ? settings.mode : 'off', used);
  reconsiderLean();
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

function holdRequest(): Promise<unknown> | undefined {
  // On each request, since document.open() erases it.
  globalThis.addEventListener?.('pagehide', flush);
  if (!used) {
    used = true;
    applySettings();
  }
  const holds = [...members].flatMap((member) => fenced(() => member.onRequest?.()) ?? []);
  return holds.length > 0 ? Promise.allSettled(holds) : undefined;
}

function adopt(requests: EarlyRequest[]): Promise<unknown>[] {
  if (!used) return requests.map(recordEarlyRequest);
  // A recorder that was there first has seen them on their way down, and only the new client has not.
  return requests.map(({ answer }) => {
    const hold = holdRequest();
    return hold ? answer.finally(() => hold) : answer;
  });
}

function observe(failure: Failure, entry: Entry): void {
  if (failure.kind !== 'advice') tellRules('onFailure', failure);
  if (entry.problem.count === 1) {
    // Not from within the page's call, and only once the scope that caught it has had its say.
    afterTask(() => {
      for (const listener of [...members].flatMap((member) => [...member.problemListeners])) {
        try {
          listener(structuredClone(entry.problem), structuredClone(failure.device?.entry ?? null));
        } catch (error) {
          reportError(error);
        }
      }
    });
  }
  pauseAfterCall(failure, entry);
}

async function report(): Promise<Report> {
  const nextTask = (): Promise<void> => new Promise(afterTask);
  // A round trip to the GPU process flushes out the errors of calls that we put no scope around.
  const roundTrips = liveDevices().flatMap((state) => [
    state.verdicts.settled(),
    state.tracked.destroyed ? state.lost : state.privately(() => {}),
  ]);
  await Promise.all([...roundTrips, answersUnderWay()]);
  await nextTask();
  // Verdicts lead to further questions: a module's messages, a rejection's cause.
  await answersUnderWay();
  await stepsUnderWay();
  await nextTask();
  return structuredClone(toReport([store().record]));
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

  host();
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
      flush();
      subscribers.forEach(unsubscribe);

      members.delete(member);
      applySettings();
    },
  };
}

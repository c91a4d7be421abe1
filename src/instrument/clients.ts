import { DEFAULT_SETTINGS, type Settings, type Update } from '../protocol/messages';
import type { Device, Problem } from '../report/types';
import type { AttachOptions, Client } from './client';
import { Boolean, reportError, Set, structuredClone } from './platform/builtins';
import { afterTask } from './platform/clock';
import { fenced, fencedAsync } from './platform/faults';
import { allSettled } from './platform/promises';
import { Recorder, type RecorderListener } from './recorder';
import type { Rule } from './rules/engine/rule';
import { merge, withChanges } from './settings';

type ProblemListener = (problem: Problem, device: Device | null) => void;

interface ClientState {
  settings: Settings;
  onRequest: AttachOptions['onRequest'];
  problemListeners: Set<ProblemListener>;
}

function tell(listener: ProblemListener, ...given: Parameters<ProblemListener>): void {
  const copies = structuredClone(given);
  try {
    listener(...copies);
  } catch (error) {
    // The listener is the page's code, so its exception is the page's too, and no fault of ours.
    reportError(error);
  }
}

/** Shares one recorder between its clients: the extension, the standalone script and any number of `watch` calls. */
export class Clients implements RecorderListener {
  private readonly attached = new Set<ClientState>();
  private readonly recorder: Recorder;

  constructor(rules: readonly Rule[]) {
    this.recorder = new Recorder(rules, this);
  }

  onRequest(): Promise<unknown> | undefined {
    const holds = [...this.attached].map((client) => fenced('asking for settings', () => client.onRequest?.()));
    return holds.some(Boolean) ? allSettled(holds) : undefined;
  }

  onProblem(problem: Problem, device: Device | null): void {
    // Listeners run in a later task: outside the page's call, and after a scope that caught the error has been popped.
    afterTask('telling of a problem', () => {
      for (const { problemListeners } of [...this.attached]) {
        for (const listener of [...problemListeners]) tell(listener, problem, device);
      }
    });
  }

  add(options: AttachOptions): Client {
    const { attached, recorder } = this;
    const { store } = recorder;
    const settings = withChanges(DEFAULT_SETTINGS, options.settings ?? {});
    const own: ClientState = { settings, onRequest: options.onRequest, problemListeners: new Set() };
    const subscribers = new Set<(update: Update) => void>();
    const unsubscribe = (listener: (update: Update) => void): void => {
      subscribers.delete(listener);
      store.listeners.delete(listener);
    };
    const applySettings = (): void =>
      recorder.configure(merge([...attached].map((client) => client.settings)), attached.size > 0);
    // Requests that pile up while the page is paused or busy get one answer.
    let isAnswering = false;
    const sendOverview = async (): Promise<void> => {
      if (isAnswering) return;
      isAnswering = true;
      const overview = await fencedAsync('writing the overview', () => recorder.describeNow());
      isAnswering = false;
      if (overview) store.sendOverview(overview, subscribers);
    };

    attached.add(own);
    applySettings();
    return {
      configure(changes) {
        own.settings = withChanges(own.settings, changes);
        applySettings();
      },
      adopt: (requests) => (attached.has(own) ? recorder.adopt(requests) : requests.map(({ answer }) => answer)),
      subscribe(listener) {
        subscribers.add(listener);
        store.listeners.add(listener);
        return () => unsubscribe(listener);
      },
      resend: () => store.resend(subscribers),
      sendRecipe: (problem) => recorder.sendRecipe(problem),
      flush: () => store.flush(),
      clear: () => recorder.clear(),
      rearm: () => recorder.pauses.rearm(),
      sendOverview: () => void sendOverview(),
      explain: (timeout) => recorder.examiner.explain(timeout),
      cancelExplain: () => recorder.examiner.cancel(),
      loseDevices: () => recorder.simulator.loseDevices(),
      report: () => recorder.report(),
      onProblem(listener) {
        own.problemListeners.add(listener);
        return () => void own.problemListeners.delete(listener);
      },
      detach() {
        recorder.flushAll();
        subscribers.forEach(unsubscribe);
        attached.delete(own);
        applySettings();
      },
    };
  }
}

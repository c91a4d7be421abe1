import { DEFAULT_SETTINGS, type Settings, type Update } from '../protocol/messages';
import { LIMITS } from '../report/limits';
import type { Collection } from '../report/reducer';
import type { Device, Problem } from '../report/types';
import type { AttachOptions, Client } from './client';
import { Boolean, Map, reportError, Set, structuredClone, WeakRef } from './platform/builtins';
import { afterTask, stamp } from './platform/clock';
import { fenced, fencedAsync } from './platform/faults';
import { allSettled } from './platform/promises';
import type { FailureFacts } from './problems/failure-facts';
import { RecordView, type Counted } from './record-view';
import { Recorder, type RecorderListener } from './recorder';
import type { Rule } from './rules/engine/rule';
import { merge, withChanges } from './settings';

type ProblemListener = (problem: Problem, device: Device | null) => void;
type Subscriber = (update: Update) => void;

interface ClientState {
  settings: Settings;
  onRequest: AttachOptions['onRequest'];
  problemListeners: Set<ProblemListener>;
  /** Null while it sees the whole record. */
  view: RecordView | null;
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
  /** The views of clients that have left. One that is still asked for its report must have the errors that came late. */
  private readonly detachedViews = new Set<WeakRef<RecordView>>();
  private hasWatcherStopped = false;
  private readonly recorder: Recorder;

  constructor(rules: readonly Rule[]) {
    this.recorder = new Recorder(rules, this);
    this.recorder.problems.onRepeat = (problem, { time, frame }) =>
      this.count(problem, this.recorder.store.record.devices.get(problem.device ?? '') ?? null, { time, frame });
  }

  onRequest(): Promise<unknown> | undefined {
    const holds = [...this.attached].map((client) => fenced('asking for settings', () => client.onRequest?.()));
    return holds.some(Boolean) ? allSettled(holds) : undefined;
  }

  onProblem(problem: Problem, device: Device | null, facts: FailureFacts): void {
    const { time, frame, kind, call } = facts.failure;
    // A loss is heard of some time after the destroy() that caused it.
    this.count(problem, device, { time: kind === 'device-lost' && call ? call.time : time, frame, facts });
  }

  private count(problem: Problem, device: Device | null, counted: Counted): void {
    this.forDetachedViews((view) => view.count(problem, counted));
    for (const client of this.attached) {
      if (client.view ? client.view.count(problem, counted) : problem.count === 1)
        this.announce(client, problem, device);
    }
  }

  private announce(client: ClientState, problem: Problem, device: Device | null): void {
    const { view } = client;
    // Listeners run in a later task: outside the page's call, and after a scope that caught the error has been popped.
    afterTask('telling of a problem', () => {
      if (!this.attached.has(client)) return;
      for (const listener of [...client.problemListeners]) tell(listener, view?.problem(problem) ?? problem, device);
    });
  }

  private forDetachedViews(work: (view: RecordView) => void): void {
    for (const reference of this.detachedViews) {
      const view = reference.deref();
      if (view) work(view);
      else this.detachedViews.delete(reference);
    }
  }

  private newView(keepPending: boolean): RecordView {
    const { recorder } = this;
    const now = stamp();
    this.forDetachedViews((view) => view.until === Infinity && (view.until = now));
    // A view frees nothing, so a record that is filling up is cleared where no other client would miss it.
    const { record } = recorder.store;
    const isFilling = (kind: Collection): boolean => this.attached.size === 1 && record[kind].size > LIMITS[kind] / 2;
    if (isFilling('problems') || isFilling('objects') || isFilling('scopes')) recorder.clear();
    // A test suite may well make a device for each test.
    if (isFilling('devices')) recorder.entries.devices.makeRoom();
    return new RecordView(recorder.entries, keepPending ? -Infinity : now);
  }

  add(options: AttachOptions): Client {
    const { attached, recorder } = this;
    const { store } = recorder;
    const settings = withChanges(DEFAULT_SETTINGS, options.settings ?? {});
    const own: ClientState = { settings, onRequest: options.onRequest, problemListeners: new Set(), view: null };
    /** Each listener, with the function through which the store reaches it. */
    const subscribers = new Map<Subscriber, Subscriber>();
    const unsubscribe = (listener: Subscriber): void => {
      store.listeners.delete(subscribers.get(listener)!);
      subscribers.delete(listener);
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
      if (overview) store.sendOverview(overview, [...subscribers.values()]);
    };

    attached.add(own);
    applySettings();
    // Until one has stopped, a watcher that comes late is a way to read what the others have recorded.
    if (options.isWatcher && (this.hasWatcherStopped || store.record.problems.size === 0))
      own.view = this.newView(!this.hasWatcherStopped);
    return {
      configure(changes) {
        own.settings = withChanges(own.settings, changes);
        applySettings();
      },
      adopt: (requests) => (attached.has(own) ? recorder.adopt(requests) : requests.map(({ answer }) => answer)),
      subscribe(listener) {
        const throughView: Subscriber = (update) => listener(own.view?.update(update) ?? update);
        if (!subscribers.has(listener)) store.listeners.add(subscribers.set(listener, throughView).get(listener)!);
        return () => unsubscribe(listener);
      },
      resend: () => store.resend([...subscribers.values()]),
      sendRecipe: (problem) => recorder.sendRecipe(problem),
      flush: () => store.flush(),
      clear: () => recorder.clear(),
      startAfresh: (keepPending = false) => {
        own.view = this.newView(keepPending);
        if (subscribers.size > 0) store.resend([...subscribers.values()], true);
      },
      rearm: () => recorder.pauses.rearm(),
      sendOverview: () => void sendOverview(),
      explain: (timeout) => recorder.examiner.explain(timeout),
      cancelExplain: () => recorder.examiner.cancel(),
      loseDevices: () => recorder.simulator.loseDevices(),
      async report() {
        const whole = await recorder.report();
        return own.view?.report(whole) ?? whole;
      },
      onProblem(listener) {
        own.problemListeners.add(listener);
        return () => void own.problemListeners.delete(listener);
      },
      detach: () => {
        recorder.flushAll();
        for (const listener of subscribers.keys()) unsubscribe(listener);
        this.hasWatcherStopped ||= options.isWatcher === true;
        if (attached.delete(own) && own.view) this.detachedViews.add(new WeakRef(own.view));
        applySettings();
      },
    };
  }
}

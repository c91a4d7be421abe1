import { DEFAULT_SETTINGS, type Settings } from '../protocol/messages';
import type { Overview } from '../protocol/overview';
import { toReport } from '../report/reducer';
import type { Device, Problem, Report } from '../report/types';
import type { EarlyRequest } from './client';
import { Probes } from './diagnose/probes/probes';
import { Examiner } from './examine/examiner';
import type { TrackedDevice } from './model/device';
import type { Failure } from './model/failure';
import { Model } from './model/model';
import { Routines } from './patterns/routines';
import { Pauses } from './pause/pauses';
import { addEventListener, structuredClone } from './platform/builtins';
import { nextTask, realClock, type Clock } from './platform/clock';
import { faults, fenced } from './platform/faults';
import { afterMicrotask, allSettled, notBefore } from './platform/promises';
import { prototypeOf } from './platform/realm';
import { Trace } from './platform/trace';
import { EncoderFailures } from './problems/encoder-failures';
import type { FailureFacts } from './problems/failure-facts';
import { Problems } from './problems/problems';
import { Entries } from './problems/record/entries';
import { OverviewWriter } from './problems/record/overview-writer';
import { Store } from './problems/record/store';
import type { Row } from './problems/rows';
import { UnguardedErrors } from './problems/unguarded-errors';
import { Recipes } from './recipes/recipes';
import { createContext } from './rules/engine/context';
import { FrameInspector } from './rules/engine/frame-inspector';
import { Inspection } from './rules/engine/inspection';
import type { Rule } from './rules/engine/rule';
import { RuleRunner } from './rules/engine/runner';
import { Simulator } from './simulate/simulator';
import { Delivery } from './wrappers/delivery/delivery';
import { Installer } from './wrappers/install';
import { requestAdapter } from './wrappers/requests';
import type { Services } from './wrappers/services';

/** What the recorder asks of those who use it. */
export interface RecorderListener {
  /** See `AttachOptions.onRequest`. */
  onRequest(): Promise<unknown> | undefined;
  /** A problem has had an occurrence, its first or a repeat. */
  onProblem(problem: Problem, device: Device | null, facts: FailureFacts): void;
}

/** Builds the layers, connects them, and owns their state. There is one in each document or worker. */
export class Recorder implements Services {
  readonly store: Store;
  readonly model: Model;
  readonly routines: Routines;
  readonly entries: Entries;
  readonly problems: Problems;
  readonly encoderFailures: EncoderFailures;
  readonly unguarded: UnguardedErrors;
  readonly rules: RuleRunner;
  readonly inspector: FrameInspector;
  readonly recipes: Recipes;
  readonly examiner: Examiner;
  readonly pauses: Pauses;
  readonly delivery: Delivery;
  readonly simulator: Simulator;

  private readonly inspection: Inspection;
  private readonly installer: Installer;
  private readonly overview: OverviewWriter;
  private settings: Settings = DEFAULT_SETTINGS;
  private isOn = false;
  /** The page has requested an adapter or a device. */
  private used = false;

  constructor(
    rules: readonly Rule[],
    private readonly listener: RecorderListener,
    clock: Clock = realClock,
  ) {
    const store = (this.store = new Store(clock));
    faults.onFault = () => store.noteFaults();
    const model = (this.model = new Model(() => this.settings, clock, {
      onNew: (device) => this.onNewDevice(device),
      onLost: (device, loss) => this.onLostDevice(device, loss),
    }));
    this.routines = new Routines(model);
    const entries = (this.entries = new Entries(store));
    const problems = (this.problems = new Problems(model, entries, (...counted) => this.onCounted(...counted)));
    this.encoderFailures = new EncoderFailures(model, problems);
    this.unguarded = new UnguardedErrors(model, problems, this.routines);
    const inspection = (this.inspection = new Inspection(clock));
    this.rules = new RuleRunner(rules, model.settings, (id) => createContext(id, model, entries, problems, inspection));
    this.inspector = new FrameInspector(model, this.rules, inspection);
    const probes = new Probes(clock);
    this.examiner = new Examiner(model, entries, problems);
    this.recipes = new Recipes(model, entries, probes);
    this.pauses = new Pauses(model, store, problems.rows, this.encoderFailures, probes, this.recipes);
    this.delivery = new Delivery(model, entries, problems.rows, this.unguarded);
    this.simulator = new Simulator(model, store, problems.rows, (device, info) =>
      this.delivery.noteSimulatedLoss(device, info),
    );
    this.overview = new OverviewWriter(model, entries.devices);
    this.installer = new Installer(this);
  }

  /** Unless `isOn`, WebGPU's own methods are put back. */
  configure(settings: Settings, isOn: boolean): void {
    const { model, store } = this;
    const before = this.settings;
    const { mode } = (this.settings = settings);
    this.isOn = isOn;
    const install = (): void => this.installer.install(this.isOn ? this.settings.mode : 'off', this.used);
    install();
    // In Node, the program may set WebGPU's globals in its next lines.
    if (isOn && !prototypeOf('GPU')) void afterMicrotask('starting to record', install);
    model.budget.reconsider();
    this.inspector.reconsider();
    if (mode === 'recording' && before.mode !== 'recording') {
      for (const device of model.devices.all())
        fenced('starting to record', () => this.delivery.takeOver(device, before.mode));
    }
    if (mode !== before.mode) this.overview.forget();
    if (settings.pause !== before.pause) this.pauses.round.restart();
    this.pauses.knownCommands.refresh();
    this.examiner.reconsider();
    fenced('starting a simulation', () => this.simulator.configure(settings.simulate));
    // A page that has not used WebGPU has nothing to tell, so it sends no update.
    if (mode === store.source.mode || (!this.used && mode === 'idle')) return;
    store.source.mode = mode;
    if (mode === 'idle' && model.devices.all().length > 0) store.source.startedLate = true;
    if (this.used) store.touch();
  }

  holdRequest(): Promise<unknown> | undefined {
    // Added on each request, since document.open() erases the window's listeners.
    addEventListener?.('pagehide', this.flushAll);
    if (!this.used) {
      this.used = true;
      this.store.noteUrl();
      this.configure(this.settings, this.isOn);
    }
    return this.listener.onRequest();
  }

  /** See `Client.adopt`. */
  adopt(requests: EarlyRequest[]): Promise<unknown>[] {
    // If a recorder was already there, it has recorded these. They only have to wait for the new client's settings.
    const areRecorded = this.used;
    return requests.map(({ self, args, stack, answer }) => {
      if (areRecorded) {
        const hold = this.holdRequest();
        return hold ? notBefore(hold, answer) : answer;
      }
      const method = this.model.methods.named('GPU.requestAdapter');
      return requestAdapter(this)(method, () => answer, self, args, new Trace(stack)).value as Promise<unknown>;
    });
  }

  /** Sends all that is known now, without waiting for repeats. For when the document or a client is about to go. */
  readonly flushAll = (): void => {
    this.problems.releaseHeld();
    this.store.flush();
  };

  clear(): void {
    this.problems.forget();
    this.recipes.forget();
    this.examiner.forget();
    this.store.clear();
  }

  sendRecipe(problem: string): void {
    if (this.store.record.problems.has(problem)) this.store.sendNow(this.recipes.ofProblem(problem));
  }

  /** Null unless this document or worker has a device and is being recorded. */
  async describeNow(): Promise<Overview | null> {
    const { run } = this.model;
    if (this.settings.mode !== 'recording' || this.store.record.devices.size === 0) return null;
    const overview = await this.overview.write();
    return run === this.model.run ? overview : null;
  }

  /** The whole record, once every question about the calls so far has been answered. */
  async report(): Promise<Report> {
    const { pending } = this.model;
    const devices = this.model.devices.all();
    fenced('inspecting a frame', () => this.inspector.flush());
    for (const device of devices) this.delivery.channelOf(device).lateQuestions.askNow();
    // A round trip to the GPU process brings in the errors of calls that we put no scope around.
    const roundTrips = devices.map((device) => (device.isDestroyed ? device.lost : device.inPrivateScopes(() => {})));
    await allSettled([...roundTrips, ...devices.map((device) => device.verdictsSettled()), pending.answersArrived()]);
    await nextTask();
    // Verdicts lead to further questions, such as for a module's messages or a rejection's cause.
    await pending.answersArrived();
    await this.examiner.settled();
    await pending.stepsDone();
    this.inspection.grace.end();
    this.problems.releaseHeld();
    // Problems lead to further questions too, since a rule may have to prove its advice.
    await pending.answersArrived();
    this.problems.releaseHeld();
    await nextTask();
    this.store.noteFaults();
    const whole = toReport([this.store.record]);
    // The order of the objects must not depend on whether a problem had to wait for its line.
    whole.objects.sort((a, b) => (a.id < b.id ? -1 : 1));
    return structuredClone(whole);
  }

  private onNewDevice(device: TrackedDevice): void {
    const isOlderThanUs = device.offered === null;
    if (isOlderThanUs || this.settings.mode === 'idle') this.store.source.startedLate = true;
    if (!isOlderThanUs) this.overview.noteNewDevice(device);
    this.entries.devices.add(device);
    this.delivery.listenTo(device);
    this.examiner.noteDevice(device);
    this.simulator.noteDevice();
  }

  private onLostDevice(device: TrackedDevice, loss: Failure): void {
    this.entries.devices.noteLoss(device, loss);
    this.problems.recordInOrder(loss);
  }

  private onCounted(failure: Failure, row: Row, facts: FailureFacts): void {
    const { problem } = row;
    this.simulator.reactions.onCounted(failure, row);
    if (failure.kind !== 'advice') this.rules.emit('onFailure', { failure, problem });
    if (failure.severity === 'error' && failure.device) this.inspection.withErrors.add(failure.device);
    this.listener.onProblem(problem, this.entries.devices.entryOf(failure.device), facts);
    if (problem.count === 1) this.recipes.keep(failure, row);
    this.pauses.afterCall.atFailure(failure, row);
  }
}

/** Hears one device's errors, and holds them for a moment to find their calls. */
import { isBrowsersEvent } from '../instrument/platform/events';
import type { Device, Location } from '../report/types';
import { setTimeout, WeakMap, WeakRef } from './builtins';
import { describeDevice } from './describe-device';
import { fenced, fencedAsync } from './faults';
import type { Finding } from './finding';
import { match, unlessExpected } from './matching';
import { inPrivateScopes, type Caught } from './private-scopes';
import { findingOf, type Answer, type Question } from './questions';
import { listDevice, listeners, state, tell, totals } from './shared';
import { nextTask, stamp } from './time';
import { isFollowOn, rootsFirst } from './wording';

const DELAY_MS = 100;
/** For calls and for errors. A call beyond it gets no line, and so many errors do not wait for theirs. */
const MOST_WAITING = 2_000;

export interface WatchedDevice {
  native: GPUDevice;
  entry: Device;
  /** The filters of the page's open scopes, the innermost last. */
  scopes: unknown[];
  /** Where the page has called destroy(). */
  destroyed?: Location[];
  /** See `inPrivateScopes`. On a device that has gone it does nothing. */
  inScopes: (work?: () => unknown) => Caught;
  add(question: Question): void;
  hear(finding: Finding): void;
  /** Puts the questions about all calls so far within this very task. */
  askNow(): void;
  /** Tells the errors that are waiting, without their lines. For when the page may be about to go. */
  tellNow(): void;
  /** Resolves once the errors of all calls so far have been told. With `isQuiet`, only those heard so far. */
  settle(isQuiet?: boolean): Promise<void>;
}

export const watched = new WeakMap<object, WatchedDevice>();
/** Held weakly, so that a device which the page drops can be collected. */
let refs: WeakRef<WatchedDevice>[] = [];

/** Also forgets those that have been collected. */
export const allDevices = (): WatchedDevice[] => (refs = refs.filter((ref) => ref.deref())).map((ref) => ref.deref()!);

export const isGone = ({ destroyed, entry }: WatchedDevice): boolean => !!(destroyed ?? entry.lost);

/** `created` is missing for a device that is older than the watcher. */
export function watchDevice(native: GPUDevice, created?: Location[]): WatchedDevice {
  const entry = listDevice(describeDevice(native, totals.devices + 1, created?.[0] ?? null));
  const scopes: unknown[] = [];
  /** Each with whether a scope of the page's was there to catch its error. */
  const questions: [Question, inScope: boolean][] = [];
  const asked: [Promise<Answer | undefined>, inScope: boolean][] = [];
  const heard: Finding[] = [];
  let hadError = false;
  let isScheduled = false;

  let settling: Promise<void> | undefined;

  function tellWith(count: number, answers: Answer[]): void {
    for (const finding of rootsFirst(match(heard.splice(0, count), answers).map(unlessExpected))) {
      // An open scope may be holding its root, which the page will get.
      tell({ causedBy: scopes.length > 0 && isFollowOn(finding), ...finding, device: entry });
    }
  }

  function ask(count: number, lastChance?: boolean): void {
    for (const [question, inScope] of questions.splice(0, count)) {
      // Until the device has had an error, no call outside a scope can have failed.
      if (!isGone(device) && (lastChance || hadError || inScope || state.wantsWarnings))
        asked.push([fencedAsync(() => question(lastChance)), inScope]);
    }
  }

  async function placeErrors(before: Promise<void> | undefined, isQuiet?: boolean): Promise<void> {
    await before;
    const earlier = isQuiet ? 0 : questions.length;
    // A round trip to the GPU process brings the errors of the calls so far.
    if (!isQuiet) await device.inScopes();
    if (device.destroyed) await lost;
    // Chromium resolves a promise in the midst of the events that came with its answer.
    await nextTask();
    // Any error that has come by now may be that of a later call, so then those are asked about too.
    const errors = heard.length;
    ask(hadError ? Infinity : earlier);
    // Chromium answers a second getCompilationInfo() only with the next reply of the GPU process.
    if (asked.length > 0) await device.inScopes();
    const answers: Answer[] = [];
    for (const [promise, scope] of asked.splice(0)) {
      const answer = await promise;
      if (answer) answers.push({ ...answer, scope: scope && answer.severity !== 'warning' });
    }
    tellWith(errors, answers);
  }

  /** Only one round is on its way at a time, however long the GPU process takes to answer. */
  function schedule(): void {
    if (isScheduled || questions.length + asked.length + heard.length === 0) return;
    isScheduled = true;
    const run = async (): Promise<void> => {
      await device.settle(questions.length === 0);
      isScheduled = false;
      schedule();
    };
    setTimeout(() => void run(), DELAY_MS);
  }

  const device: WatchedDevice = {
    native,
    entry,
    scopes,
    // In Chromium, a pop on a destroyed device makes the errors of other devices come late.
    inScopes: async (work) => (isGone(device) ? null : inPrivateScopes(native, work)),
    add(question) {
      if (questions.length < MOST_WAITING && !isGone(device)) questions.push([question, scopes.includes('validation')]);
      schedule();
    },
    hear(finding) {
      hadError = true;
      if (state.hasRecorder || listeners.length === 0) return;
      if (heard.push(finding) > MOST_WAITING) device.tellNow();
      schedule();
    },
    askNow: () => ask(Infinity, true),
    tellNow: () => tellWith(Infinity, []),
    settle: (isQuiet) => (settling = fencedAsync(() => placeErrors(settling, isQuiet))),
  };

  native.addEventListener('uncapturederror', (event) =>
    fenced(() => {
      if (!isBrowsersEvent(event)) return;
      totals.uncaptured++;
      device.hear(findingOf(event.error));
    }),
  );
  const lost = fencedAsync(async () => {
    const { reason = 'unknown', message } = await native.lost;
    const loss: Finding = { kind: 'device-lost', message, reason, time: stamp() };
    entry.lost = { reason, message };
    if (reason === 'destroyed')
      return device.hear({ ...loss, severity: 'info', call: 'GPUDevice.destroy', stack: device.destroyed });
    device.hear(loss);
    // Pages often reload when their device is lost, so that cannot wait.
    device.tellNow();
  });

  totals.startedLate ||= !created;
  watched.set(native, device);
  allDevices();
  refs.push(new WeakRef(device));
  return device;
}

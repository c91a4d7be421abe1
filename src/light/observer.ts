/** Starts and stops the hearing of errors in a document or worker: by our own wrappers, or through a recorder. */
import type { Client } from '../instrument/client';
import type { Device, Source } from '../report/types';
import { allDevices, isGone } from './device';
import { faults, fenced, fencedAsync } from './faults';
import type { Tell } from './finding';
import { setWrappers } from './install';
import { onSearch, search, type Search } from './meeting';
import { linkTo, recordersFaults, type JoinRecorder } from './recorder-link';
import { devices, listeners, state, totals } from './shared';
import { stamp } from './time';

const FIND_RECORDER = 'webgpu-errors:find-recorder';
const FIND_OBSERVER = 'webgpu-errors:find-light';

export type Observed = [devices: Device[], totals: typeof totals, faults: Source['faults']];

/**
 * Resolves once the errors of all calls so far have been told. With `leaves`, the watcher ends with that, and after the
 * last one WebGPU's own methods are back at once. An app may hold copies of this code in several versions, which call
 * each other by this type.
 */
export type Settle = (leaves?: boolean) => Promise<Observed>;

let watchers = 0;
let recorder: Client | undefined;
const ownSearch: Search<JoinRecorder> = {};

function start(skipsEarlier: boolean): void {
  if (recorder || watchers === 0) return;
  const join = search(FIND_RECORDER, ownSearch);
  setWrappers(!join);
  if (!join) return;
  state.hasRecorder = true;
  const older = allDevices().filter((device) => !isGone(device));
  recorder = linkTo(
    join,
    skipsEarlier,
    older.map(({ entry }) => entry),
  );
  // The recorder learns of an older device at its first wrapped call, which the page may never make.
  for (const { native } of older) native.createPipelineLayout({ bindGroupLayouts: [] });
}

function startSoon(): void {
  void fencedAsync(async () => {
    // eslint-disable-next-line @typescript-eslint/await-thenable -- Awaiting no promise waits for one microtask.
    await undefined;
    start(false);
  });
}

/** A recorder searches for others just before it starts. Our wrappers must be gone by then, or it would wrap them. */
function makeWay(event: Event): void {
  if (state.hasRecorder || (event as CustomEvent).detail === ownSearch) return;
  state.hasRecorder = true;
  setWrappers(false);
  for (const device of allDevices()) device.askNow();
  startSoon();
}

function stop(): void {
  setWrappers(false);
  recorder?.detach();
  recorder = undefined;
}

const tellNow = (): void => allDevices().forEach((device) => device.tellNow());

const answer = (event: Event): unknown => ((event as CustomEvent<Search<typeof join>>).detail.join ??= join);

function join(tell: Tell, wantsWarnings: boolean): Settle {
  let leftAt = Infinity;
  const listener: Tell = (finding) => fenced(() => finding.time < leftAt && tell(finding));
  state.wantsWarnings ||= wantsWarnings;
  watchers++;
  fenced(() => {
    // A listener is added only once, however often this runs.
    onSearch(FIND_OBSERVER, answer);
    onSearch(FIND_RECORDER, makeWay);
    onSearch('pagehide', tellNow);
    start(true);
  });
  listeners.push(listener);
  // In Node, the program may set WebGPU's globals in its next lines.
  startSoon();

  return async (leaves) => {
    if (leaves) {
      recorder?.flush();
      if (--watchers === 0) fenced(stop);
      leftAt = stamp();
    }
    for (const settled of allDevices().map((device) => device.settle())) await settled;
    await recorder?.report();
    recorder?.flush();
    if (leaves) listeners.splice(listeners.indexOf(listener), 1);
    return [devices, totals, faults ?? recordersFaults];
  };
}

/** Joins the first copy of this code in the document or worker, since two would wrap each other. */
export const observe: typeof join = (...given) => (fenced(() => search<typeof join>(FIND_OBSERVER)) ?? join)(...given);

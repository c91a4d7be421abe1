import type { Overview } from '../../../protocol/overview';
import type { TrackedDevice } from '../../model/device';
import type { Model } from '../../model/model';
import type { Tracked } from '../../model/objects';
import { Math, WeakSet } from '../../platform/builtins';
import { allSettled } from '../../platform/promises';
import type { DeviceEntries } from './device-entries';
import { describeFrame } from './frame-outline';
import { listResources } from './resource-lists';

/** A listing of resources is reused for this many times as long as it took, which matters with tens of thousands. */
const REUSE_FACTOR = 20;
const LONGEST_REUSE_MILLISECONDS = 3_000;

type Listing = ReturnType<typeof listResources>;

/** Answers the panel's question of what the page is doing now. */
export class OverviewWriter {
  /** The devices of which no call has gone unrecorded. */
  private whollyRecorded = new WeakSet<TrackedDevice>();
  private listed: { listing: Listing; until: number } | null = null;

  constructor(
    private readonly model: Model,
    private readonly devices: DeviceEntries,
  ) {}

  /** For a device that the page has just requested. If it is not being recorded now, `forget` comes before it is. */
  noteNewDevice(device: TrackedDevice): void {
    this.whollyRecorded.add(device);
  }

  /** Call it when the mode changes. What was known may have changed unseen by the time that recording resumes. */
  forget(): void {
    this.whollyRecorded = new WeakSet();
    this.listed = null;
    this.model.resources.forget();
    this.model.lastFrame.forget();
  }

  /** The state at the time of the call. It resolves once the browser has said which of the calls so far it refuses. */
  async write(): Promise<Overview> {
    const { lastFrame, clock } = this.model;
    lastFrame.want();
    const { count, endedAt, latest, isOutdated } = lastFrame;
    const devices = this.model.devices.all().filter((device) => !device.gone);
    const reused = this.listed && clock.now() < this.listed.until ? this.listed.listing : null;
    const resources = reused ? [] : this.model.resources.all();
    await allSettled(devices.map((device) => device.verdictsSettled()));
    return {
      frames: count,
      lastFrameTime: endedAt,
      frame: latest && describeFrame(latest, isOutdated),
      startedLate: devices.some((device) => !this.whollyRecorded.has(device)),
      ...(reused ?? this.list(resources.filter(({ created }) => !created?.refused))),
    };
  }

  private list(resources: Tracked[]): Listing {
    const { now } = this.model.clock;
    const started = now();
    const listing = listResources(resources, this.devices);
    const reuse = REUSE_FACTOR * (now() - started);
    this.listed = { listing, until: now() + Math.min(reuse, LONGEST_REUSE_MILLISECONDS) };
    return listing;
  }
}

import type { Watched } from '../../contents/buffer-contents';
import type { TrackedDevice } from '../../model/device';
import { EncodingTimes } from '../../model/encoding-times';
import { WeakSet } from '../../platform/builtins';
import type { Clock } from '../../platform/clock';
import { Programs } from '../../shaders/programs';
import { Grace } from './grace';
import { Sampler } from './sampler';

/** What the inspector, the player and the rules' contexts share. */
export class Inspection implements Watched {
  recordedSince = 0;
  /** As of the frame that the rules are looking at. */
  inspectedSince = 0;
  /** Counts the frames that the rules have been given. */
  played = 0;
  readonly withErrors = new WeakSet<TrackedDevice>();
  readonly times = new EncodingTimes();
  readonly sampler: Sampler;
  readonly programs: Programs;
  readonly grace: Grace;

  constructor(clock: Clock) {
    this.sampler = new Sampler(clock.now);
    this.programs = new Programs(clock.now);
    this.grace = new Grace(clock);
  }
}

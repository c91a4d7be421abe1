import type { Settings } from '../../protocol/messages';
import type { Clock } from '../platform/clock';
import { PendingWork } from '../platform/pending-work';
import { Devices, type DeviceListener } from './devices';
import { Frames } from './frames';
import { LastFrame } from './last-frame';
import { LiveResources } from './live-resources';
import { Methods } from './method';
import { StackBudget } from './stack-budget';

/** The state that all layers above share. What is known of each GPU object hangs on that object; see `tag.ts`. */
export class Model {
  readonly pending = new PendingWork();
  readonly frames: Frames;
  readonly methods: Methods;
  readonly budget: StackBudget;
  readonly devices: Devices;
  readonly resources: LiveResources;
  readonly lastFrame: LastFrame;
  /** Rises each time that the wrappers are switched on or off; see `CommandLog.run`. */
  run = 0;

  constructor(
    /** Gives the settings in force. */
    readonly settings: () => Settings,
    readonly clock: Clock,
    deviceListener: DeviceListener,
  ) {
    this.frames = new Frames(clock);
    this.methods = new Methods(this.frames);
    this.budget = new StackBudget(this.methods, this.frames, settings);
    this.devices = new Devices(this.frames, deviceListener);
    this.resources = new LiveResources(clock);
    this.lastFrame = new LastFrame(this.frames, clock);
  }
}

import type { TrackedDevice } from '../model/device';
import { Map } from '../platform/builtins';

/** How many frames of each device are examined. One that reaches no canvas may only prepare textures, so it counts apart. */
const FRAMES = { shown: 3, offscreen: 3 };
/** Once this many draws of one of those kinds have been examined, no further frame of it is. */
const ENOUGH_DRAWS = 1_000;
/** After this much drawing that was not examined, we stop waiting for the frames that are still wanted. */
const PATIENCE = { frames: 600, draws: 100_000 };

/** The draws of each device in one frame, and how many of them are examined. */
export type DrawCounts = Map<TrackedDevice, { all: number; probed: number }>;

type Kind = keyof typeof FRAMES;

/** Picks the frames that `Settings.explain` examines. */
export class FirstFrames {
  /** The devices that may still get a frame examined, with what has been of each kind. */
  private readonly used = new Map<TrackedDevice, Record<Kind, { frames: number; draws: number }>>();
  private readonly passedOver = { frames: 0, draws: 0 };

  get isOpen(): boolean {
    return this.used.size > 0;
  }

  addDevice(device: TrackedDevice): void {
    this.used.set(device, { shown: { frames: 0, draws: 0 }, offscreen: { frames: 0, draws: 0 } });
    this.passedOver.frames = this.passedOver.draws = 0;
  }

  close(): void {
    this.used.clear();
  }

  /** `reachesCanvas` is about the frame so far. */
  wants(device: TrackedDevice, reachesCanvas: boolean): boolean {
    return this.hasRoom(device, 'shown') && (reachesCanvas || this.hasRoom(device, 'offscreen'));
  }

  /** For a frame that has ended. */
  noteFrame(draws: DrawCounts, reachesCanvas: boolean): void {
    const { used, passedOver } = this;
    for (const [device, { all, probed }] of draws) {
      const tally = used.get(device)?.[reachesCanvas ? 'shown' : 'offscreen'];
      if (tally && probed > 0) {
        tally.frames++;
        tally.draws += probed;
      } else if (all > 0) {
        passedOver.frames++;
        passedOver.draws += all;
      }
    }
    for (const device of used.keys()) if (device.gone || !this.hasRoom(device, 'shown')) used.delete(device);
    if (passedOver.frames > PATIENCE.frames || passedOver.draws > PATIENCE.draws) this.close();
  }

  private hasRoom(device: TrackedDevice, kind: Kind): boolean {
    const tally = this.used.get(device)?.[kind];
    return tally !== undefined && tally.frames < FRAMES[kind] && tally.draws < ENOUGH_DRAWS;
  }
}

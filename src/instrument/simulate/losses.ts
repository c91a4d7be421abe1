/** Device loss. The device is really destroyed, and the page is told that the reason is unknown. */
import type { Note } from '../../report/types';
import type { TrackedDevice } from '../model/device';
import type { Model } from '../model/model';
import { clearTimeout, Map, Object, setTimeout } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fenced } from '../platform/faults';
import { callNative } from '../platform/natives';
import { Patch } from '../platform/patch';
import { prototypeOf } from '../platform/realm';
import { SIMULATED, type Switch, type Switches } from './switches';

const TOLD = { reason: 'unknown', message: `The device was lost. ${SIMULATED}` };

const UNMAPPED: Note = {
  code: 'simulation',
  text: 'Some buffers were mapped. Unlike a real loss, the simulation has unmapped them, so writing to their ranges may throw.',
};

export type TellPage = (device: TrackedDevice, info: GPUDeviceLostInfo) => void;

function rewrite<T extends object>(info: T): T {
  for (const [key, value] of Object.entries(TOLD)) Object.defineProperty(info, key, { value, configurable: true });
  return info;
}

/**
 * Our handler of `lost` rewrites the browser's answer before the page's handlers see it. On a device that is older than
 * the recorder, the page's come first. Until ours has run, every answer then reads as this one. Gives the way back.
 */
function rewriteAllAnswers(): () => void {
  const prototype = prototypeOf('GPUDeviceLostInfo') ?? {};
  const patches = Object.entries(TOLD).map(([key, value]) => new Patch(prototype, key, 'get', () => () => value));
  for (const patch of patches) patch.set(true);
  return () => patches.forEach((patch) => patch.set(false));
}

export class Losses {
  private readonly timers = new Map<Switch, ReturnType<typeof setTimeout>>();

  constructor(
    private readonly switches: Switches,
    private readonly model: Model,
    private readonly tellPage: TellPage,
  ) {}

  /**
   * A loss counts its time from when it is on and there is a device. With `mayLoseNow`, one that has no time happens
   * within this call.
   */
  reconsider(mayLoseNow: boolean): void {
    const { switches, timers } = this;
    const due = switches.all('device-lost').filter(({ id }) => !switches.spent.has(id));
    for (const [each, timer] of timers) {
      if (due.includes(each as Switch<'device-lost'>)) continue;
      clearTimeout(timer);
      timers.delete(each);
    }
    for (const each of due) {
      if (timers.has(each) || this.living().length === 0) continue;
      const strike = (): void => fenced('simulating the loss of a device', () => this.strike(each));
      if (each.afterMs === 0 && mayLoseNow) strike();
      else timers.set(each, setTimeout(strike, each.afterMs));
    }
  }

  /** Gives how many were lost. */
  loseAll(): number {
    const living = this.living();
    for (const device of living) this.lose(device);
    return living.length;
  }

  /** If the page has destroyed its devices meanwhile, the time starts again with its next one. */
  private strike(loss: Switch): void {
    this.timers.delete(loss);
    if (this.loseAll() === 0) return;
    this.switches.spent.add(loss.id);
    this.switches.noteHit([loss]);
  }

  private living(): TrackedDevice[] {
    return this.model.devices.all().filter((device) => !device.gone);
  }

  private lose(device: TrackedDevice): void {
    const hasMapped = this.model.resources.all().some((each) => each.device === device && each.mapped);
    this.tellPage(device, rewrite(Object.create(prototypeOf('GPUDeviceLostInfo') ?? null) as GPUDeviceLostInfo));
    const undo = device.offered === null ? rewriteAllAnswers() : undefined;
    device.simulatedLoss = {
      time: stamp(),
      notes: hasMapped ? [UNMAPPED] : [],
      rewrite(info) {
        undo?.();
        rewrite(info);
      },
    };
    callNative('GPUDevice', 'destroy', device.native);
  }
}

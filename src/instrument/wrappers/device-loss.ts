import { lookUp } from '../model/objects';
import type { Patch } from '../platform/patch';
import { deferred } from '../platform/promises';
import type { AnyFunction } from '../platform/realm';
import type { Behaviour } from './guard';
import type { Services } from './services';

export const destroyDevice = ({ delivery }: Services): Behaviour => ({
  before({ device }) {
    if (device) delivery.noteDestroy(device);
    return undefined;
  },
});

/** Gives the page a `lost` promise of ours, so that it hears of the errors before a loss ahead of the loss itself. */
export function lostGetter({ delivery }: Services, original: AnyFunction, patch: Patch): AnyFunction {
  return {
    get(this: unknown): unknown {
      const lost = original.call(this) as Promise<GPUDeviceLostInfo>;
      const device = patch.active ? lookUp(this)?.device : null;
      if (!device) return lost;
      const channel = delivery.channelOf(device);
      if (!channel.lost && !device.lossHeard)
        void channel.replies.pass(lost, null, undefined, false, (channel.lost = deferred()));
      return channel.lost?.promise ?? lost;
    },
  }.get;
}

import { lookUp } from '../objects';
import type { Patch } from '../platform/patch';
import type { AnyFunction } from '../platform/realm';
import type { Behaviour } from './guard';

export const destroyDevice: Behaviour = {
  before({ state }) {
    state?.lateQuestions.askNow(true);
    state?.events.noteDestroy();
    return undefined;
  },
};

/** The page must hear of the errors before a loss ahead of the loss itself. */
export function lostGetter(original: AnyFunction, patch: Patch): AnyFunction {
  return {
    get(this: unknown): unknown {
      const lost = original.call(this) as Promise<GPUDeviceLostInfo>;
      const state = patch.active ? lookUp(this)?.device : null;
      if (!state) return lost;
      return (state.lostForPage ??= state.lossHeard ? lost : state.replies.pass(lost, null));
    },
  }.get;
}

import { cleanLabel, lookUp, trackAlone } from '../model/objects';
import type { Patch } from '../platform/patch';
import { fenced } from '../platform/faults';
import type { AnyFunction } from '../platform/realm';
import type { Services } from './services';

/** Follows label changes, so that nothing has to hold an object in order to read its label later. */
export function labelSetter({ entries }: Services, original: AnyFunction, patch: Patch): AnyFunction {
  return {
    set(this: unknown, label: unknown): void {
      original.call(this, label);
      const known = patch.active && lookUp(this);
      if (!known) return;
      fenced('recording a label', () => {
        const tracked = trackAlone(this as object, known);
        tracked.label = cleanLabel((this as GPUObjectBase).label);
        entries.objects.refresh(tracked);
      });
    },
  }.set;
}

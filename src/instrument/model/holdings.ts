/**
 * The real objects behind a bind group or a bundle, which examining a frame must use again. They hang on the page's own
 * object, which keeps them alive in the browser anyway, and never on a `Tracked`.
 */
import { FieldHost } from '../platform/per-object';

class Holdings extends FieldHost {
  #webgpuErrorsHeld: unknown[];

  constructor(owner: object, held: unknown[]) {
    super(owner);
    this.#webgpuErrorsHeld = held;
  }

  static read(owner: object): unknown[] | undefined {
    return #webgpuErrorsHeld in owner ? owner.#webgpuErrorsHeld : undefined;
  }
}

/** For an object that the browser has just made: a bind group's entries, or the objects that a bundle's commands use. */
export function hold(owner: object, held: unknown[]): void {
  new Holdings(owner, held);
}

export const heldBy = (owner: object): unknown[] | undefined => Holdings.read(owner);

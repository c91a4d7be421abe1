import type { BackgroundToDevtools } from '../src/protocol/routes';

/** In UTF-16 units. */
const LIMIT = 32 * 1_048_576;

const sizeOf = (message: BackgroundToDevtools): number => 1_024 + (message.type === 'update' ? message.text.length : 0);

/**
 * What arrived while no panel was there to hear it. A page that is paused, or already left, cannot send it again.
 * The oldest goes first, since a page that is still running can.
 */
export class Backlog {
  #messages: BackgroundToDevtools[] = [];
  #size = 0;

  add(message: BackgroundToDevtools): void {
    this.#messages.push(message);
    this.#size += sizeOf(message);
    while (this.#size > LIMIT) this.#size -= sizeOf(this.#messages.shift()!);
  }

  take(): BackgroundToDevtools[] {
    this.#size = 0;
    return this.#messages.splice(0);
  }
}

import type { BackgroundToDevtools } from '../src/protocol/routes';

/** In UTF-16 units. */
const MAX_SIZE = 32 * 1_048_576;

const sizeOf = (message: BackgroundToDevtools): number => 1_024 + (message.type === 'update' ? message.text.length : 0);

/**
 * Holds the messages that arrive while devtools are open but our panel has not been picked yet. A page that is paused,
 * or that the tab has left, cannot send them again. When it is full the oldest are dropped, since a page that kept
 * running after them can resend its record.
 */
export class Backlog {
  #messages: BackgroundToDevtools[] = [];
  #size = 0;

  add(message: BackgroundToDevtools): void {
    this.#messages.push(message);
    this.#size += sizeOf(message);
    while (this.#size > MAX_SIZE) this.#size -= sizeOf(this.#messages.shift()!);
  }

  take(): BackgroundToDevtools[] {
    this.#size = 0;
    return this.#messages.splice(0);
  }
}

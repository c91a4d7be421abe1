import type { Tracked } from '../objects';
import { afterMicrotask } from '../platform/promises';
import type { Sketch } from '../sketch';
import type { CommandLog } from './log';

/** The encoder or pass of the latest command. Nearly always the next is on the same one, and needs no look-up. */
export const hot = { target: null as unknown, log: null as CommandLog | null, session: 0 };

let cooling = false;

export function cool(): void {
  hot.target = null;
  hot.log = null;
}

export function heat(self: unknown, target: Tracked | Sketch, log: CommandLog): void {
  log.select(target);
  hot.target = self;
  hot.log = log;
  if (cooling) return;
  // The page may drop an encoder without finishing it.
  cooling = true;
  void afterMicrotask('recording a command', () => {
    cooling = false;
    cool();
  });
}

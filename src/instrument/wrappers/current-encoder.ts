import type { CommandLog } from '../model/command-log';
import { LazyTracked } from '../model/lazy-tracked';
import type { Tracked } from '../model/objects';
import { tagOf } from '../model/tag';
import { afterReturn } from '../platform/promises';

/**
 * The encoder or pass of the latest command. The next command is nearly always on the same one, and then needs no
 * look-up. It is a global so that the hot wrappers reach it in one step.
 */
export const currentEncoder = { target: null as unknown, log: null as CommandLog | null, willBeCleared: false };

export function clearCurrentEncoder(): void {
  currentEncoder.target = null;
  currentEncoder.log = null;
}

export function setCurrentEncoder(self: unknown, target: Tracked | LazyTracked, log: CommandLog): void {
  log.select(target);
  currentEncoder.target = self;
  currentEncoder.log = log;
  if (currentEncoder.willBeCleared) return;
  // The page may drop an encoder without finishing it, and we must not keep it alive.
  currentEncoder.willBeCleared = true;
  afterReturn('recording a command', () => {
    currentEncoder.willBeCleared = false;
    clearCurrentEncoder();
  });
}

/** Makes `self` the current encoder and gives its log, if it is an encoder or a pass that is open and in good order. */
export function switchEncoder(self: unknown): CommandLog | null {
  const known = tagOf(self);
  const target = known instanceof LazyTracked ? (known.built ?? known) : known;
  // An encoder's only event is its finish(), and a pass's its end().
  const log = target instanceof LazyTracked ? target.logWhileOpen() : target?.events ? null : target?.log;
  if (!log || log.closed || log.gap || log.overlapped) return null;
  setCurrentEncoder(self, target!, log);
  return log;
}

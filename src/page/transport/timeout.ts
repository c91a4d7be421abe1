import { setTimeout } from '../../instrument/platform/builtins';

const STEP_MS = 250;

/**
 * A time-out, counted in steps. A single timer could expire during a long task of the page, and fire ahead of an answer
 * that has arrived in the meantime.
 */
export function giveUpAfter(milliseconds: number, waiting: () => boolean, giveUp: () => void): void {
  if (!waiting()) return;
  if (milliseconds <= 0) giveUp();
  else setTimeout(() => giveUpAfter(milliseconds - STEP_MS, waiting, giveUp), STEP_MS);
}

import { setTimeout } from '../../instrument/platform/builtins';

const STEP_MS = 250;

/**
 * Calls `giveUp` if `waiting` is still true after this long. The time is counted in short steps, because a single timer
 * could expire during a long task of the page, and then fire ahead of an answer that arrived during that task.
 */
export function giveUpAfter(milliseconds: number, waiting: () => boolean, giveUp: () => void): void {
  if (!waiting()) return;
  if (milliseconds <= 0) giveUp();
  else setTimeout(() => giveUpAfter(milliseconds - STEP_MS, waiting, giveUp), STEP_MS);
}

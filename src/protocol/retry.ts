/** Milliseconds before the next attempt. The first is at once, since a stopped background starts again on demand. */
export function retryDelay(failures: number): number {
  return failures === 0 ? 0 : Math.min(50 * 2 ** failures, 5_000);
}

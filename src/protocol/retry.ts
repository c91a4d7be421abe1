/**
 * Milliseconds before reconnecting a port. The first try is at once, since connecting restarts a stopped background.
 */
export function retryDelay(failures: number): number {
  return failures === 0 ? 0 : Math.min(50 * 2 ** failures, 5_000);
}

import { TOO_LATE, within } from '../../node/within';

export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** Rejects if `work` takes longer than `ms`. `message` is called only then, so it can say what was last seen. */
export async function withTimeout<T>(
  ms: number,
  work: Promise<T>,
  message: () => string = () => 'Timed out.',
): Promise<T> {
  const result = await within(ms, work);
  if (result === TOO_LATE) throw new TimeoutError(message());
  return result;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

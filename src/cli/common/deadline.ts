export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** Rejects if `work` takes longer than `ms`. `message` is called only then, so it can say what was last seen. */
export async function withTimeout<T>(
  ms: number,
  work: Promise<T>,
  message: () => string = () => 'Timed out.',
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new TimeoutError(message())), ms);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const TOO_LATE = Symbol('too late');

/** What `work` gives, unless that takes longer than `ms`. It leaves no timer that would keep the process alive. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | typeof TOO_LATE> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([
      work,
      new Promise<typeof TOO_LATE>((resolve) => (timer = setTimeout(resolve, ms, TOO_LATE))),
    ]);
  } finally {
    clearTimeout(timer);
  }
}

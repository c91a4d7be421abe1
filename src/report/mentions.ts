/** The recorder runs this in the page, which may have replaced any global, so the file uses none. */

/** Browsers spell `rgba8unorm-srgb` as `RGBA8UnormSrgb` or `Rgba8UnormSrgb`. */
const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');

/**
 * Whether a browser's message has any of these values in it. This reads no meaning from the wording. It only keeps us
 * from explaining an error by a second mistake in the same call, of which the browser has not spoken yet.
 */
export function mentions(message: string, values: readonly (string | number)[]): boolean {
  const numbers: string[] = message.match(/\d+/g) ?? [];
  return values.some((value) =>
    typeof value === 'number' ? numbers.includes(`${value}`) : plain(message).includes(plain(value)),
  );
}

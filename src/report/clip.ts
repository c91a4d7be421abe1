/** Shortens long text. The recorder runs this in the page, which may have replaced any global, so it uses none. */

/**
 * Cuts to exactly `length` UTF-16 units, the ellipsis included, even inside a surrogate pair. The recorder uses this
 * for the text that it stores, which must come out the same in every release.
 */
export function clipExactly(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}

/** For text that is shown: like `clipExactly`, but one unit shorter where the cut would leave half a character. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : clipExactly(text, length).replace(/[\ud800-\udbff]…$/, '…');
}

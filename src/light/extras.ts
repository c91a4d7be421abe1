/**
 * What is left out unless asked for.
 *
 * - `shader-text`: a failing module's code, and the lines, names and numbers that messages quote from a shader.
 * - `full-urls`: the credentials, query and fragment of URLs, and the contents of `data:` and `blob:` URLs.
 * - `follow-ons`: errors that only follow from an earlier one.
 * - `warnings`: the compiler's warnings about a valid shader.
 * - `destroy`: the loss of a device by its own `destroy()`.
 */
export type Extra = (typeof EXTRAS)[number];

export const EXTRAS = ['shader-text', 'full-urls', 'follow-ons', 'warnings', 'destroy'] as const;

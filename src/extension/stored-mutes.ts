/** Where an origin's muted problems are in extension storage. What a release has stored must keep loading. */
export const mutedKey = (origin: string): string => `muted ${origin}`;

export function signaturesIn(stored: unknown): string[] {
  const { signatures } = Object(stored) as { signatures?: unknown };
  return Array.isArray(signatures) ? signatures.filter((signature) => typeof signature === 'string') : [];
}

/**
 * The origin for which the running script was registered, or null if its match pattern has ensured that. Firefox's
 * patterns cannot name a port, so there the origin is a parameter of the script's URL. A content script can read its
 * own URL only from an Error.
 */
export function registeredOrigin(): string | null {
  const { fileName } = new Error() as { fileName?: string };
  return fileName ? new URL(fileName).searchParams.get('origin') : null;
}

/** The recorder runs this in the page, which may have replaced any global, so it uses none. */

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

/** Such as `1.5 MiB`. */
export function formatBytes(bytes: number): string {
  let unit = 0;
  while (unit < UNITS.length - 1 && bytes >= 1_024 ** (unit + 1)) unit++;
  return `${(bytes / 1_024 ** unit).toLocaleString('en-US', { maximumFractionDigits: 1 })} ${UNITS[unit]}`;
}

/** Control characters other than tab and line feed, and the marks that reorder or break the text around them. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const CONTROL_PICTURES = 0x2400;

/** Untrusted text that cannot act on whatever shows it. Chromium ends some names with a NUL, which is dropped. */
export function printable(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    if (code === 0) return '';
    return code < 0x20 ? String.fromCharCode(CONTROL_PICTURES + code) : '\uFFFD';
  });
}

export const printableLine = (text: string): string => printable(text).replace(/[\t\n]/g, ' ');

/** Chromium's devtools deny panels the Clipboard API; the older command works in both browsers without a permission. */
export async function copyText(text: string): Promise<void> {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!copied) await navigator.clipboard.writeText(text);
}

const DOWNLOAD_MS = 60_000;

export function saveFile(name: string, text: string, type: string): void {
  const url = URL.createObjectURL(new Blob([text], { type }));
  const link = Object.assign(document.createElement('a'), { href: url, download: name, hidden: true });
  document.body.append(link);
  link.click();
  link.remove();
  // No event tells when the browser has read the blob.
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_MS);
}

/**
 * The URLs that a document or a worker has loaded. Browsers keep only the first 250 unless the page asks for more.
 *
 * The panel sends this function to the page as text, so it must refer to nothing outside itself.
 */
export function loadedUrls(): string[] {
  const urls: string[] = [];
  for (const { name } of globalThis.performance.getEntriesByType('resource')) urls.push(name);
  if (typeof document === 'object')
    for (let at = 0; at < document.scripts.length; at++) urls.push(document.scripts[at]!.src);
  return urls;
}

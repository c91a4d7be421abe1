/** Questions to one iframe's document. */
import browser from 'webextension-polyfill';
import type { DocumentInfo, IsPresent } from '../src/protocol/routes';

/**
 * Whether the iframe has been removed or shows another document. A closed port does not tell, since ports also close
 * when the background stops. A paused document answers after the resume.
 */
export async function isGone(tabId: number, { id, frameId }: DocumentInfo): Promise<boolean> {
  const question: IsPresent = { type: 'is-present', id };
  return (await browser.tabs.sendMessage(tabId, question, { frameId }).catch(() => false)) !== true;
}

/** Runs in the iframe. Gives its whole text if it can, and else its inline scripts, by which a parent can find it. */
async function readOwnText(url: string): Promise<string | string[] | null> {
  if (location.href !== url) return null;
  if (location.protocol === 'blob:') return (await fetch(url).catch(() => null))?.text() ?? null;
  const scripts = Array.from(document.scripts, ({ text }) => text).filter(Boolean);
  return window.frameElement?.getAttribute('srcdoc') ?? scripts;
}

/** Runs in every document of the tab. Gives each srcdoc that holds some of these scripts, with how much of them. */
function findSrcdocs(scripts: string[]): { text: string; matched: number }[] {
  const iframesIn = (root: ParentNode): Element[] =>
    [...root.querySelectorAll('*')].flatMap((element) =>
      element.matches('iframe[srcdoc]') ? [element] : element.shadowRoot ? iframesIn(element.shadowRoot) : [],
    );
  return iframesIn(document).flatMap((iframe) => {
    // The HTML parser does the same to the scripts' line ends.
    const text = iframe.getAttribute('srcdoc')!.replace(/\r\n?/g, '\n');
    const matched = scripts.reduce((sum, script) => sum + (text.includes(script) ? script.length : 0), 0);
    return matched > 0 ? [{ text, matched }] : [];
  });
}

/** The HTML of a srcdoc or blob iframe, which no server has. Null if it cannot be had, or cannot be told from another. */
export async function readIframe(tabId: number, { frameId, url }: DocumentInfo): Promise<string | null> {
  const [own] = await browser.scripting.executeScript({
    target: { tabId, frameIds: [frameId] },
    func: readOwnText,
    args: [url],
    injectImmediately: true,
  });
  const result = own?.result as Awaited<ReturnType<typeof readOwnText>> | undefined;
  if (!Array.isArray(result)) return result ?? null;

  // A sandboxed iframe cannot reach its own element.
  const answers = await browser.scripting.executeScript({
    target: { tabId, allFrames: true },
    func: findSrcdocs,
    args: [result],
    injectImmediately: true,
  });
  const found = answers.flatMap((answer) => (answer?.result as ReturnType<typeof findSrcdocs> | undefined) ?? []);
  const most = Math.max(...found.map(({ matched }) => matched));
  const best = new Set(found.filter(({ matched }) => matched === most).map(({ text }) => text));
  return best.size === 1 ? [...best][0]! : null;
}

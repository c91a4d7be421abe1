import browser, { type Runtime } from 'webextension-polyfill';

/** The recorder is too large to parse on every page load, so a document gets it only when its relay asks. */
export const RECORDER_SCRIPTS = ['content/paused.js', 'content/recorder.iife.js'];

/** The polyfill's types lack `documentId`. Without one, the frame stands for its document. */
type Sender = Runtime.MessageSender & { documentId?: string };

/**
 * Injects the recorder into the document that asked for it. The target comes from the browser's `sender`, so a message
 * cannot name another document. Resolves to null, or to the browser's reason for refusing.
 */
export async function loadRecorder({ tab, frameId = 0, documentId }: Sender): Promise<string | null> {
  // Outside a tab there are no devtools to show a record in.
  if (tab?.id === undefined) return null;
  const target = { tabId: tab.id, ...(documentId ? { documentIds: [documentId] } : { frameIds: [frameId] }) };
  try {
    await browser.scripting.executeScript({
      target,
      files: RECORDER_SCRIPTS,
      world: 'MAIN',
      injectImmediately: true,
    });
    return null;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

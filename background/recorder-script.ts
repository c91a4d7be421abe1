/** Too large to parse on every page load, so a document gets it only when its relay asks. */
export const RECORDER_SCRIPT = 'content/recorder.iife.js';

/** Gives the browser's reason if it refuses. The browser says which document has asked; the message has no say in that. */
export async function loadRecorder({
  tab,
  frameId = 0,
  documentId,
}: chrome.runtime.MessageSender): Promise<string | null> {
  // Outside a tab there are no devtools to show a record in.
  if (tab?.id === undefined) return null;
  try {
    await chrome.scripting.executeScript({
      target: documentId ? { tabId: tab.id, documentIds: [documentId] } : { tabId: tab.id, frameIds: [frameId] },
      files: [RECORDER_SCRIPT],
      world: 'MAIN',
      injectImmediately: true,
    });
    return null;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

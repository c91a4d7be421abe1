import type { AutomationPage } from './automation-page';
import { agentScript } from './realm';
import type { Recording } from './recording';

/** Records the documents that `page` loads from now on, through what every driver offers. */
export async function recordFrames(page: AutomationPage, recording: Recording, stream: boolean): Promise<void> {
  const inject = page.addInitScript ?? page.evaluateOnNewDocument;
  if (!inject) throw new TypeError('Expected a Playwright or Puppeteer page.');
  page.on('console', (message) => recording.hear(message.text()));
  await inject.call(page, agentScript({ stream }));
}

import type { AutomationPage } from './automation-page';
import { agentScript, type AgentOptions } from './realm';
import type { Recording } from './recording';

/** Records the documents that `page` loads from now on, using only what both Playwright and Puppeteer offer. */
export async function recordFrames(page: AutomationPage, recording: Recording, agent: AgentOptions): Promise<void> {
  const inject = page.addInitScript?.bind(page) ?? page.evaluateOnNewDocument?.bind(page);
  if (!inject) throw new TypeError('Expected a Playwright or Puppeteer page.');
  page.on('console', (message) => recording.receiveConsoleMessage(message.text()));
  await inject(agentScript(agent));
}

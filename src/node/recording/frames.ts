import type { AutomationPage } from './automation-page';
import { agentScript, type AgentOptions } from './realm';
import type { Recording } from './recording';

/** Runs `script` at the start of each document that `page` loads from now on. */
export async function addStartScript(page: AutomationPage, script: string): Promise<void> {
  const inject = page.addInitScript?.bind(page) ?? page.evaluateOnNewDocument?.bind(page);
  if (!inject) throw new TypeError('Expected a Playwright or Puppeteer page.');
  await inject(script);
}

/** Records the documents that `page` loads from now on, using only what both Playwright and Puppeteer offer. */
export async function recordFrames(page: AutomationPage, recording: Recording, agent: AgentOptions): Promise<void> {
  await addStartScript(page, agentScript(agent));
  page.on('console', (message) => recording.receiveConsoleMessage(message.text()));
}

import { readFileSync } from 'node:fs';
import { builtPath } from '../package-root';
import { AGENT_KEY, AGENT_URL } from './wire';

/** A document or a worker. A Frame of Puppeteer's or of Playwright's is one. */
export interface Realm {
  url(): string;
  evaluate(expression: string): Promise<unknown>;
}

const AGENT = `globalThis[Symbol.for('${AGENT_KEY}')]`;

/** Without a sourceURL, Firefox gives the recorder's frames no URL to tell them from the page's by. */
export function agentScript({ stream }: { stream: boolean }): string {
  const code = readFileSync(builtPath('lib/agent.js'), 'utf8');
  return `${code}${stream ? `${AGENT}.stream();\n` : ''}//# sourceURL=${AGENT_URL}\n`;
}

/** The agent is there, but failed. Any other error from asking it means that its document or worker has gone. */
export class AgentError extends Error {
  override name = 'AgentError';
}

/** No JSON starts like this. */
const FAILED = '!';

/** Gives undefined where there is no agent. The page can forge the answer. */
export async function askAgent(
  realm: Realm,
  method: 'snapshot' | 'settle' | 'load' | 'diagnose',
  ...args: string[]
): Promise<unknown> {
  // As text, which drivers carry far faster than a graph of objects.
  // With await, since under zone.js `then` gives a promise that Firefox's driver does not wait for.
  const asked = `${AGENT}?.stringify(await ${AGENT}.${method}(...${JSON.stringify(args)}))`;
  const answer = await realm.evaluate(
    `(async () => { try { return ${asked}; } catch (error) { return '${FAILED}' + error; } })()`,
  );
  if (typeof answer !== 'string') return undefined;
  if (answer.startsWith(FAILED)) throw new AgentError(answer.slice(FAILED.length));
  return JSON.parse(answer);
}

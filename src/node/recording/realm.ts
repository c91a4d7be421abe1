import { readFileSync } from 'node:fs';
import { builtPath } from '../package-root';
import { AGENT_KEY, AGENT_URL, type Agent, type AgentSettings } from './wire';

/** A document or a worker. Puppeteer's and Playwright's Frame both fit this interface. */
export interface Realm {
  url(): string;
  evaluate(expression: string): Promise<unknown>;
}

const AGENT = `globalThis[Symbol.for('${AGENT_KEY}')]`;

export interface AgentOptions {
  /** It sends every update from the start. */
  stream: boolean;
  settings?: AgentSettings;
}

/** Changes the settings of the agent, where there is one. */
export const settingsScript = (settings: AgentSettings): string =>
  `void ${AGENT}?.configure(${JSON.stringify(settings)});\n`;

/** The agent's code. It needs a sourceURL, or Firefox gives its stack frames no URL and they look like the page's. */
export function agentScript({ stream, settings }: AgentOptions): string {
  const code = readFileSync(builtPath('lib/agent.js'), 'utf8');
  const configure = settings ? settingsScript(settings) : '';
  return `${code}${configure}${stream ? `${AGENT}.stream();\n` : ''}//# sourceURL=${AGENT_URL}\n`;
}

/** The agent is there, but failed. Any other error from asking it means that its document or worker has gone. */
export class AgentError extends Error {
  override name = 'AgentError';
}

/** Marks an answer as an error message. No JSON text starts with it. */
const FAILED = '!';

/** Gives undefined where there is no agent. The page can forge the answer. */
export async function askAgent(
  realm: Realm,
  method: Exclude<keyof Agent, 'stringify' | 'stream' | 'configure'>,
  ...args: (string | number | boolean)[]
): Promise<unknown> {
  // The answer is JSON text, which Puppeteer and Playwright carry far faster than a graph of objects. The code uses
  // `await`, since under zone.js `then` gives a promise that Firefox's `evaluate` does not wait for.
  const asked = `${AGENT}?.stringify(await ${AGENT}.${method}(...${JSON.stringify(args)}))`;
  const answer = await realm.evaluate(
    `(async () => { try { return ${asked}; } catch (error) { return '${FAILED}' + error; } })()`,
  );
  if (typeof answer !== 'string') return undefined;
  if (answer.startsWith(FAILED)) throw new AgentError(answer.slice(FAILED.length));
  return JSON.parse(answer);
}

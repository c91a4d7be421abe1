import type { Browser } from 'puppeteer-core';

interface Bidi {
  send(method: string, params: object): Promise<{ result: unknown }>;
  on<Event>(name: string, listener: (event: Event) => void): void;
  off<Event>(name: string, listener: (event: Event) => void): void;
}

/** Puppeteer has no public way to send a WebDriver BiDi command, or to receive a raw BiDi event. */
export const bidiOf = (browser: Browser): Bidi => (browser as unknown as { connection: Bidi }).connection;

type Evaluation =
  { type: 'success'; result: { value?: string } } | { type: 'exception'; exceptionDetails: { text: string } };

/** Runs the body of an async function with system rights, in the browser's own window. The result is JSON. */
export async function runInBrowserWindow<T>(browser: Browser, body: string): Promise<T> {
  const connection = bidiOf(browser);
  const tree = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome', maxDepth: 0 });
  const [window] = (tree.result as { contexts: { context: string }[] }).contexts;
  const { result } = await connection.send('script.evaluate', {
    target: { context: window?.context },
    awaitPromise: true,
    expression: `(async () => {${body}})().then((value) => JSON.stringify({ value }))`,
  });
  const evaluation = result as Evaluation;
  if (evaluation.type === 'exception') throw new Error(evaluation.exceptionDetails.text);
  return (JSON.parse(evaluation.result.value ?? '{}') as { value: T }).value;
}

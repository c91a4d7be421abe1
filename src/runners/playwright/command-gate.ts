/**
 * Delays some of the commands that Playwright sends to Chromium. Playwright lets each new worker run at once, and a worker
 * runs as soon as one debugger lets it, so no public API gets the agent in ahead of its first statement.
 *
 * This is the only file that relies on Playwright's internals. Where they are out of reach, as with a remote browser, it
 * does nothing, and the agent gets into a worker a few milliseconds after its start.
 */
import type { Browser } from '@playwright/test';
import type { Protocol } from 'puppeteer-core';

interface Message {
  method?: string;
  sessionId?: string;
  params?: unknown;
}

interface Transport {
  send(message: Message): void;
  onmessage?: (message: Message) => void;
}

interface Internals {
  _connection?: { toImpl?(browser: unknown): { _connection?: { _transport?: Transport } } | undefined };
}

/** Each gives a promise to wait for, which must settle soon, or nothing. */
export interface Gates {
  beforeStart(target: Protocol.Target.TargetInfo): Promise<unknown> | undefined;
  beforeNavigation(): Promise<unknown> | undefined;
}

const NAVIGATIONS = ['Page.navigate', 'Page.reload', 'Page.navigateToHistoryEntry'];

export function gateCommands(browser: Browser, gates: Gates): void {
  const transport = (browser as Internals)._connection?.toImpl?.(browser)?._connection?._transport;
  if (typeof transport?.send !== 'function' || typeof transport.onmessage !== 'function') return;
  const send = transport.send.bind(transport);
  const receive = transport.onmessage.bind(transport);
  /** By session. */
  const targets = new Map<string | undefined, Protocol.Target.TargetInfo>();

  transport.onmessage = (message) => {
    const event = message.params as Protocol.Target.AttachedToTargetEvent;
    if (message.method === 'Target.attachedToTarget') targets.set(event.sessionId, event.targetInfo);
    if (message.method === 'Target.detachedFromTarget') targets.delete(event.sessionId);
    receive(message);
  };

  function gateOf({ method = '', sessionId }: Message): Promise<unknown> | undefined {
    if (NAVIGATIONS.includes(method)) return gates.beforeNavigation();
    const target = method === 'Runtime.runIfWaitingForDebugger' && targets.get(sessionId);
    return target ? gates.beforeStart(target) : undefined;
  }

  transport.send = (message) => {
    const gate = gateOf(message);
    // Sending fails only once the browser has gone, and Playwright then rejects the command itself.
    if (gate) gate.finally(() => send(message)).catch(() => undefined);
    else send(message);
  };
}

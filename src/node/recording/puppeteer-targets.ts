/**
 * Keeps Puppeteer's own sessions from attaching to shared and service workers. A new worker waits for its debuggers, but
 * starts as soon as one of them lets it. Puppeteer does so at once, which can be before our breakpoint is set.
 */
import type { CDPSession, Connection, Protocol } from 'puppeteer-core';

/** Covers the pages that open from now on, until the returned function is called. */
export async function keepPuppeteerFromAttaching(connection: Connection, types: string[]): Promise<() => void> {
  /** Replaces the filter that Puppeteer has given this session. */
  const exclude = (parent: Connection | CDPSession, excluded: string[]): Promise<unknown> =>
    parent.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter: [...excluded.map((type) => ({ type, exclude: true })), {}],
    });

  // A document's session also attaches to the service workers of its origin. Puppeteer's listener was added before this
  // one, so its filter has been sent by now.
  function onAttached({ sessionId, targetInfo: { type } }: Protocol.Target.AttachedToTargetEvent): void {
    const session = connection.session(sessionId);
    if (!session || !['tab', 'page', 'iframe'].includes(type)) return;
    session.on('Target.attachedToTarget', onAttached);
    // It fails only if the target has gone.
    if (type !== 'tab') exclude(session, types).catch(() => undefined);
  }

  connection.on('Target.attachedToTarget', onAttached);
  // Puppeteer reaches pages through their tabs, so its filter for the whole browser leaves them out as well.
  await exclude(connection, ['page', ...types]);
  return () => connection.off('Target.attachedToTarget', onAttached);
}

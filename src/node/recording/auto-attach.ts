/** Decides which CDP sessions attach to Chromium's new targets. */
import type { CDPSession, Connection, Protocol } from 'puppeteer-core';

type Parent = Connection | CDPSession;

/** Attaches `parent` to each new target that passes `filter`, which replaces its earlier one. The target waits to start. */
export const autoAttach = (parent: Parent, filter: Protocol.Target.TargetFilter): Promise<unknown> =>
  parent.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: true, flatten: true, filter });

const exclude = (parent: Parent, types: string[]): Promise<unknown> =>
  autoAttach(parent, [...types.map((type) => ({ type, exclude: true })), {}]);

/**
 * Keeps Puppeteer's own sessions from attaching to workers of these types. A new worker waits for its debuggers, but
 * starts as soon as one of them lets it. Puppeteer does so at once, which can be before our breakpoint is set.
 * This covers the pages that open from now on, until the returned function is called.
 */
export async function keepPuppeteerFromAttaching(connection: Connection, types: string[]): Promise<() => void> {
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

/**
 * A CDP session with any target. Playwright gives sessions only for the browser, its pages and their frames, and drops the
 * messages of others. So these travel inside the messages of a parent session.
 */
import { EventEmitter } from 'node:events';
import type { TargetSession } from '../../node/recording/chromium-targets';

interface Message {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: unknown;
}

const GONE = 'The target has gone.';

class Tunnel extends EventEmitter {
  readonly #waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
  #lastId = 0;
  #isClosed = false;

  constructor(private readonly post: (message: string) => Promise<unknown>) {
    super();
  }

  send(method: string, params?: object): Promise<unknown> {
    if (this.#isClosed) return Promise.reject(new Error(GONE));
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve, reject });
      this.post(JSON.stringify({ id, method, params })).catch(reject);
    });
  }

  receive({ id, result, error, method, params }: Message): void {
    if (method === 'Inspector.targetCrashed') this.#giveUp();
    if (id === undefined) return void this.emit(method!, params);
    if (error) this.#waiting.get(id)?.reject(new Error(error.message));
    else this.#waiting.get(id)?.resolve(result);
    this.#waiting.delete(id);
  }

  close(): void {
    this.#isClosed = true;
    this.#giveUp();
    this.emit(CLOSED);
  }

  #giveUp(): void {
    for (const { reject } of this.#waiting.values()) reject(new Error(GONE));
    this.#waiting.clear();
  }
}

/** The event of a session whose target has gone. */
export const CLOSED = Symbol('closed');

/** Gives the function that opens a session for each target which `parent` attaches to with `flatten: false`. */
export function tunnelsThrough(parent: TargetSession): (sessionId: string) => TargetSession {
  const tunnels = new Map<string, Tunnel>();
  parent.on('Target.receivedMessageFromTarget', ({ sessionId, message }) => {
    tunnels.get(sessionId)?.receive(JSON.parse(message) as Message);
  });
  parent.on('Target.detachedFromTarget', ({ sessionId }) => {
    tunnels.get(sessionId)?.close();
    tunnels.delete(sessionId);
  });
  parent.on(CLOSED, () => tunnels.forEach((tunnel) => tunnel.close()));
  return (sessionId) => {
    const tunnel = new Tunnel((message) => parent.send('Target.sendMessageToTarget', { sessionId, message }));
    tunnels.set(sessionId, tunnel);
    return tunnel as unknown as TargetSession;
  };
}

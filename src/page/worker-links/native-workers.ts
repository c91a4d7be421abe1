import { now } from '../../instrument/platform/builtins';
import type { Started } from '../hook/worker-identity';
import { onGreeting } from '../transport/greeting';
import type { Host } from './link';
import { enterLobby, type Introduction, type Lobby } from './discovery';

/** A worker's clock starts between its constructor and the arrival of its script. */
const BORN_EARLIEST_MS = -2_000;
const BORN_LATEST_MS = 60_000;

const MAX_REMEMBERED = 1_000;

/**
 * The dedicated workers that this realm started natively. One that loads the standalone script cannot know whether its
 * parent will hide a greeting from the page, so it greets only when invited. An invitation from another tab that runs
 * the same script does no harm: the greeting still goes to the worker's own parent.
 */
export class Children {
  readonly #unlinked: (Started & { at: number })[] = [];
  #lobby: Lobby | null = null;

  /** `host` gives null while this realm has no line to the extension itself. */
  constructor(private readonly host: () => Host | null) {}

  add(worker: Worker, started: Started | null): void {
    if (!started) return;
    const link = this.expect(started, now());
    onGreeting(worker, (_, port) => link(port));
  }

  /** Notes a worker that was started `at` that time, and gives the function to call with the port of its greeting. */
  expect(started: Started, at: number): (port: MessagePort) => void {
    const child = { ...started, at };
    if (this.#unlinked.push(child) > MAX_REMEMBERED) this.#unlinked.shift();
    this.#lobby ??= enterLobby((message) => message.type === 'here' && this.#invite(message));
    return (port) => {
      const index = this.#unlinked.indexOf(child);
      if (index >= 0) this.#unlinked.splice(index, 1);
      this.host()?.tell({ type: 'joined', url: child.url });
      this.host()?.adopt(port);
    };
  }

  close(): void {
    this.#lobby?.close();
    this.#lobby = null;
  }

  #invite({ id, kind, url, name, born }: Introduction): void {
    if (kind !== 'worker' || !this.host()) return;
    const known = this.#unlinked.some(
      (child) =>
        child.url === url &&
        child.name === name &&
        born - child.at >= BORN_EARLIEST_MS &&
        born - child.at <= BORN_LATEST_MS,
    );
    if (known) this.#lobby?.say({ type: 'invite', to: id });
  }
}

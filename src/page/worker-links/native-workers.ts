import { now } from '../../instrument/platform/builtins';
import type { WorkerIdentity } from '../hook/worker-identity';
import { onGreeting } from '../transport/greeting';
import { openDiscoveryChannel, type Announcement, type DiscoveryChannel } from './discovery';
import type { Upstream } from './link';

/**
 * How far a worker's `timeOrigin` may lie from the time of its constructor, for the two to be matched. Its clock starts
 * somewhere between the constructor and the arrival of its script.
 */
const BORN_EARLIEST_MS = -2_000;
const BORN_LATEST_MS = 60_000;

const MAX_REMEMBERED = 1_000;

/**
 * Links the dedicated workers that were started natively, without our bootstrap, if they load the standalone script.
 *
 * Such a worker cannot know whether its parent will hide a greeting from the page, so it announces itself and greets
 * only when invited. An invitation from another tab that runs the same script does no harm, because the greeting still
 * goes to the worker's own parent.
 */
export class NativeWorkers {
  readonly #unlinked: (WorkerIdentity & { at: number })[] = [];
  #discovery: DiscoveryChannel | null = null;

  /** `upstream` gives null in a worker that is not linked to a document yet. */
  constructor(private readonly upstream: () => Upstream | null) {}

  add(worker: Worker, started: WorkerIdentity | null): void {
    if (!started) return;
    const link = this.expect(started, now());
    onGreeting(worker, (_, port) => link(port));
  }

  /** Notes a worker and its start time. Gives the function to call with the port of its greeting. */
  expect(started: WorkerIdentity, at: number): (port: MessagePort) => void {
    const child = { ...started, at };
    if (this.#unlinked.push(child) > MAX_REMEMBERED) this.#unlinked.shift();
    this.#discovery ??= openDiscoveryChannel((message) => message.type === 'here' && this.#invite(message));
    return (port) => {
      const index = this.#unlinked.indexOf(child);
      if (index >= 0) this.#unlinked.splice(index, 1);
      this.upstream()?.notify({ type: 'joined', url: child.url });
      this.upstream()?.addLink(port);
    };
  }

  close(): void {
    this.#discovery?.close();
    this.#discovery = null;
  }

  #invite({ id, kind, url, name, born }: Announcement): void {
    if (kind !== 'worker' || !this.upstream()) return;
    const known = this.#unlinked.some(
      (child) =>
        child.url === url &&
        child.name === name &&
        born - child.at >= BORN_EARLIEST_MS &&
        born - child.at <= BORN_LATEST_MS,
    );
    if (known) this.#discovery?.post({ type: 'invite', to: id });
  }
}

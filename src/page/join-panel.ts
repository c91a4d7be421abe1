/** Shows a worker that has loaded the standalone script or the library in the panel, if the extension is there. */
import { BroadcastChannel, clearTimeout, Map, Object, performance, setTimeout } from '../instrument/platform/builtins';
import type { Attach, Endpoint } from './transport/endpoint';
import { Children } from './worker-links/native-workers';
import { describe } from './hook/worker-identity';
import { interceptConstructor } from './hook/intercept';
import { greetParent } from './transport/greeting';
import { hostThrough, type FromWorker, type Host, type Link } from './worker-links/link';
import { enterLobby, randomId, type Introduction, type Lobby } from './worker-links/discovery';
import { serve } from './worker-links/serve';

const KINDS = {
  DedicatedWorkerGlobalScope: 'worker',
  SharedWorkerGlobalScope: 'shared-worker',
  ServiceWorkerGlobalScope: 'service-worker',
} as const;

/** A document renews its invitation every second. One that has stopped has gone, or will invite again. */
const LEASE_MS = 10_000;

/**
 * Nothing of the record leaves the worker until the extension asks for it. With `announce`, the worker says at once, to
 * its own origin, that it exists; without, it only answers. Returns the function that undoes all this.
 */
export function joinPanel(attach: Attach, { announce }: { announce: boolean }): () => void {
  const kind = Object.entries(KINDS).find(([scope]) => scope in globalThis)?.[1];
  if (!kind || !('gpu' in globalThis.navigator)) return () => undefined;

  const self: Introduction = {
    type: 'here',
    id: randomId(),
    kind,
    url: location.href,
    name: (globalThis as { name?: string }).name ?? '',
    born: performance.timeOrigin,
  };
  const postToParent = (globalThis as Partial<Pick<Worker, 'postMessage'>>).postMessage?.bind(globalThis);
  const leases = new Map<string, { endpoint: Endpoint; timer?: ReturnType<typeof setTimeout> }>();
  let parent: { endpoint: Endpoint; host: Host } | null = null;

  function open(link: Link): Endpoint {
    const endpoint = serve(attach, link);
    link.postMessage({ type: 'wanted' } satisfies FromWorker);
    return endpoint;
  }

  function joinParent(): void {
    if (parent || !postToParent) return;
    const port = greetParent(postToParent, { linked: true });
    parent = { endpoint: open(port), host: hostThrough(port, () => null) };
    // Our own workers may have introduced themselves while we had no line to pass them on to.
    lobby.say({ type: 'call' });
    lobby.close();
  }

  function leave(channel: string): void {
    clearTimeout(leases.get(channel)?.timer);
    leases.get(channel)?.endpoint.detach();
    leases.delete(channel);
  }

  function joinChannel(channel: string): void {
    const lease = leases.get(channel) ?? { endpoint: open(new BroadcastChannel(channel)) };
    clearTimeout(lease.timer);
    lease.timer = setTimeout(() => leave(channel), LEASE_MS);
    leases.set(channel, lease);
  }

  const lobby: Lobby = enterLobby((message) => {
    if (message.type === 'call') lobby.say(self);
    if (message.type !== 'invite' || message.to !== self.id) return;
    if (kind === 'worker') joinParent();
    else if (typeof message.channel === 'string') joinChannel(message.channel);
  });

  const children = new Children(() => parent?.host ?? null);
  const restore = interceptConstructor<Worker>('Worker', (construct, args) => {
    const worker = construct(args);
    children.add(worker, describe(args));
    parent?.host.tell({ type: 'started', count: 1, switchOn: false });
    return worker;
  });

  if (announce) lobby.say(self);

  return () => {
    restore();
    children.close();
    lobby.close();
    parent?.endpoint.detach();
    for (const channel of leases.keys()) leave(channel);
  };
}

/** Shows a worker that has loaded the standalone script or the library in the panel, if the extension is there. */
import { BroadcastChannel, clearTimeout, Map, Object, performance, setTimeout } from '../instrument/platform/builtins';
import { interceptConstructor } from '../instrument/platform/patch';
import { identifyWorker } from './hook/worker-identity';
import type { Attach, Endpoint } from './transport/endpoint';
import { greetParent } from './transport/greeting';
import { openDiscoveryChannel, randomId, type Announcement, type DiscoveryChannel } from './worker-links/discovery';
import { upstreamThrough, type FromWorker, type Upstream, type Link } from './worker-links/link';
import { NativeWorkers } from './worker-links/native-workers';
import { serve } from './worker-links/serve';

const KINDS = {
  DedicatedWorkerGlobalScope: 'worker',
  SharedWorkerGlobalScope: 'shared-worker',
  ServiceWorkerGlobalScope: 'service-worker',
} as const;

/**
 * A shared or service worker closes its link to a document that has not invited it for this long. A document repeats
 * its invitation every second, so a silent one has either gone or will make a new link.
 */
const LINK_TIMEOUT_MS = 10_000;

/**
 * Nothing of the record leaves the worker until the extension asks for it. With `announce`, the worker says at once, to
 * its own origin, that it exists; without, it only answers. Returns the function that undoes all this.
 */
export function joinPanel(attach: Attach, { announce }: { announce: boolean }): () => void {
  const kind = Object.entries(KINDS).find(([scope]) => scope in globalThis)?.[1];
  if (!kind || !('gpu' in globalThis.navigator)) return () => undefined;

  const announcement: Announcement = {
    type: 'here',
    id: randomId(),
    kind,
    url: location.href,
    name: (globalThis as { name?: string }).name ?? '',
    born: performance.timeOrigin,
  };
  const postToParent = (globalThis as Partial<Pick<Worker, 'postMessage'>>).postMessage?.bind(globalThis);
  const documents = new Map<string, { endpoint: Endpoint; timer?: ReturnType<typeof setTimeout> }>();
  let parent: { endpoint: Endpoint; upstream: Upstream } | null = null;

  function open(link: Link): Endpoint {
    const endpoint = serve(attach, link);
    link.postMessage({ type: 'wanted' } satisfies FromWorker);
    return endpoint;
  }

  function joinParent(): void {
    if (parent || !postToParent) return;
    const port = greetParent(postToParent, { linked: true });
    parent = { endpoint: open(port), upstream: upstreamThrough(port, () => null) };
    // Workers that this one started may have announced themselves before it was linked, so ask them again.
    discovery.post({ type: 'call' });
    discovery.close();
  }

  function leave(channel: string): void {
    clearTimeout(documents.get(channel)?.timer);
    documents.get(channel)?.endpoint.detach();
    documents.delete(channel);
  }

  function joinChannel(channel: string): void {
    const linked = documents.get(channel) ?? { endpoint: open(new BroadcastChannel(channel)) };
    clearTimeout(linked.timer);
    linked.timer = setTimeout(() => leave(channel), LINK_TIMEOUT_MS);
    documents.set(channel, linked);
  }

  const discovery: DiscoveryChannel = openDiscoveryChannel((message) => {
    if (message.type === 'call') discovery.post(announcement);
    if (message.type !== 'invite' || message.to !== announcement.id) return;
    if (kind === 'worker') joinParent();
    else if (typeof message.channel === 'string') joinChannel(message.channel);
  });

  const nativeWorkers = new NativeWorkers(() => parent?.upstream ?? null);
  const restore = interceptConstructor<Worker>('Worker', (construct, args) => {
    const worker = construct(args);
    nativeWorkers.add(worker, identifyWorker(args));
    parent?.upstream.notify({ type: 'started', count: 1, switchOn: false });
    return worker;
  });

  if (announce) discovery.post(announcement);

  return () => {
    restore();
    nativeWorkers.close();
    discovery.close();
    parent?.endpoint.detach();
    for (const channel of documents.keys()) leave(channel);
  };
}

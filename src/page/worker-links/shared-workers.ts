import { addEventListener, BroadcastChannel, Map, Set } from '../../instrument/platform/builtins';
import { identifyWorker, type WorkerIdentity } from '../hook/worker-identity';
import type { TrackedWorkers } from '../hook/workers';
import { openDiscoveryChannel, randomId, type Announcement, type DiscoveryChannel } from './discovery';
import type { Multiplexer } from './multiplexer';

/**
 * A worker's channel is closed after it has missed this many roll calls. If it was only paused, it is invited again.
 */
const MAX_MISSED_CALLS = 10;

async function hasServiceWorker(): Promise<boolean> {
  try {
    return window.frameElement === null && (await globalThis.navigator.serviceWorker.getRegistrations()).length > 0;
  } catch {
    // A sandboxed frame or a private window has none.
    return false;
  }
}

/**
 * Links the shared and service workers that have loaded the standalone script. They have no single parent, so each
 * document with devtools open gives them a broadcast channel of its own. Gives the function to run at each roll call,
 * which the background sends every second while devtools are open.
 */
export function linkSharedWorkers(multiplexer: Multiplexer, tracked: TrackedWorkers<SharedWorker>): () => void {
  const sharedWorkers = new Set<string>();
  const links = new Map<string, { channel: BroadcastChannel; missed: number }>();
  const keyOf = ({ url, name }: WorkerIdentity): string => `${url} ${name}`;
  let discovery: DiscoveryChannel | null = null;
  let inspected = false;

  for (const { started } of tracked.early.splice(0)) if (started) sharedWorkers.add(keyOf(started));
  tracked.create = (construct, args) => {
    const worker = construct(args);
    const started = identifyWorker(args);
    if (started) sharedWorkers.add(keyOf(started));
    if (inspected && !discovery) askForAnnouncements();
    return worker;
  };

  function isOurs(worker: Announcement): boolean {
    if (worker.kind === 'shared-worker') return sharedWorkers.has(keyOf(worker));
    // A service worker serves the whole origin, so only the outermost frame of that origin links it.
    return worker.kind === 'service-worker' && window.frameElement === null;
  }

  function invite(worker: Announcement): void {
    if (!isOurs(worker) || (multiplexer.latestSettings()?.type ?? 'settings') !== 'settings') return;
    let link = links.get(worker.id);
    if (!link) {
      link = { channel: new BroadcastChannel(`webgpu-errors:${randomId()}`), missed: 0 };
      links.set(worker.id, link);
      multiplexer.addLink(link.channel);
    }
    link.missed = 0;
    discovery?.post({ type: 'invite', to: worker.id, channel: link.channel.name });
  }

  function closeSilentLinks(missedCalls: number): void {
    for (const [id, link] of links) {
      link.missed += missedCalls;
      if (link.missed <= MAX_MISSED_CALLS) continue;
      multiplexer.removeLink(link.channel);
      links.delete(id);
    }
  }

  function askForAnnouncements(): void {
    if (!discovery) {
      discovery = openDiscoveryChannel((message) => message.type === 'here' && invite(message));
      addEventListener('pagehide', () => closeSilentLinks(Infinity), true);
    }
    discovery.post({ type: 'call' });
  }

  return () => {
    inspected = true;
    closeSilentLinks(1);
    // Ask only if there may be a worker to answer, because Firefox drops a page from the back/forward cache if a
    // message for it is under way.
    if (discovery || sharedWorkers.size > 0 || multiplexer.hasWorkers()) askForAnnouncements();
    else void hasServiceWorker().then((has) => has && askForAnnouncements());
  };
}

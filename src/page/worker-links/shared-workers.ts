import type { WatchedWorkers } from '../hook/workers';
import { addEventListener, BroadcastChannel, Map, Set } from '../../instrument/platform/builtins';
import { describe, type Started } from '../hook/worker-identity';
import type { Hub } from './multiplexer';
import { enterLobby, randomId, type Introduction, type Lobby } from './discovery';

/** Roll calls that a worker may miss before its channel is closed. If it was only paused, it is invited again. */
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
 * Reaches the shared and service workers that have loaded the standalone script. They have no one parent, so each
 * document with devtools open gives them a channel of its own. Returns what to do at each roll call.
 */
export function receiveGuests(hub: Hub, watched: WatchedWorkers<SharedWorker>): () => void {
  const shared = new Set<string>();
  const guests = new Map<string, { channel: BroadcastChannel; missed: number }>();
  const keyOf = ({ url, name }: Started): string => `${url} ${name}`;
  let lobby: Lobby | null = null;
  let inspected = false;

  for (const { started } of watched.early.splice(0)) if (started) shared.add(keyOf(started));
  watched.create = (construct, args) => {
    const worker = construct(args);
    const started = describe(args);
    if (started) shared.add(keyOf(started));
    if (inspected && !lobby) call();
    return worker;
  };

  function isOurs(worker: Introduction): boolean {
    if (worker.kind === 'shared-worker') return shared.has(keyOf(worker));
    // A service worker serves the whole origin, for which the outermost of its frames speaks.
    return worker.kind === 'service-worker' && window.frameElement === null;
  }

  function invite(worker: Introduction): void {
    if (!isOurs(worker) || hub.state()?.type === 'unwatched') return;
    let guest = guests.get(worker.id);
    if (!guest) {
      guest = { channel: new BroadcastChannel(`webgpu-errors:${randomId()}`), missed: 0 };
      guests.set(worker.id, guest);
      hub.adopt(guest.channel);
    }
    guest.missed = 0;
    lobby?.say({ type: 'invite', to: worker.id, channel: guest.channel.name });
  }

  function dismiss(missedCalls: number): void {
    for (const [id, guest] of guests) {
      guest.missed += missedCalls;
      if (guest.missed <= MAX_MISSED_CALLS) continue;
      hub.drop(guest.channel);
      guests.delete(id);
    }
  }

  function call(): void {
    if (!lobby) {
      lobby = enterLobby((message) => message.type === 'here' && invite(message));
      addEventListener('pagehide', () => dismiss(Infinity), true);
    }
    lobby.say({ type: 'call' });
  }

  return () => {
    inspected = true;
    dismiss(1);
    // Only where a worker may answer: Firefox drops a page from the back/forward cache over a message that is under way.
    if (lobby || shared.size > 0 || hub.hasWorkers()) call();
    else void hasServiceWorker().then((has) => has && call());
  };
}

import type { Hook } from '../workers/bootstrap';
import { receiveGuests } from '../workers/guests';
import { Hub } from '../workers/hub';
import { watchWorkers } from '../workers/starter';
import { createEndpoint, type Attach, type Downward } from './endpoint';
import { acceptChannel, type Channel, type FromHook, type FromRelay } from './page-channel';

const { parse, stringify } = JSON;

function run(attach: Attach, hook: Hook, relay: Channel<FromHook, FromRelay>): void {
  let retired = false;

  /** A relay that does not answer belongs to an extension that was updated or disabled. */
  function send(type: FromHook, text?: string): void {
    if (retired || relay.send(type, text)) return;
    retired = true;
    workers.turnOff();
    hub.broadcast({ type: 'unwatched' });
    endpoint.detach();
  }

  const hub = new Hub({
    wanted: () => send('wanted'),
    update: (text) => send('update', text),
    summary: (summary) => send('summary', stringify(summary)),
  });
  const endpoint = createEndpoint(attach, hub.input());
  const workers = watchWorkers(hook, hub);
  const callGuests = receiveGuests(hub);

  const on = (type: FromRelay, listener: (text: string) => void): void =>
    relay.on(type, (text) => {
      try {
        if (!retired) listener(text);
      } catch {
        // It would show as an error of the page's.
      }
      return true;
    });

  on('command', (text) => {
    const message = parse(text) as Downward;
    hub.broadcast(message);
    endpoint.receive(message);
  });
  on('worker-switch', workers.turnOn);
  on('roll-call', callGuests);
}

/** The hook in a page or a frame. */
export function runInDocument(attach: Attach, hook: Hook): void {
  if ('gpu' in navigator) acceptChannel((relay) => run(attach, hook, relay));
}

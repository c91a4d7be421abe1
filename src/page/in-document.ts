import { parse, stringify } from '../instrument/platform/builtins';
import { fenced } from '../instrument/platform/faults';
import { adoptNatives } from '../instrument/platform/natives';
import { answerRequests, removeHook } from './held-requests';
import type { Handover } from './hook/handover';
import { createEndpoint, type Attach, type ToEndpoint } from './transport/endpoint';
import { channelOn, type FromRecorder, type FromRelay } from './transport/relay-channel';
import { undoHook } from './unhook';
import { Multiplexer } from './worker-links/multiplexer';
import { linkSharedWorkers } from './worker-links/shared-workers';
import type { RecorderScript } from './worker-startup/bootstrap';
import { startWorkers } from './worker-startup/start-workers';

/** The recorder script in a page or a frame, where it takes over from the hook. */
export function runInDocument(attach: Attach, script: RecorderScript, handover: Handover): void {
  const relay = channelOn<FromRecorder, FromRelay>(handover.relay, handover.signals);
  adoptNatives('GPUDevice', handover.scopeMethods);
  removeHook(handover.requests);
  adoptNatives('GPU', { requestAdapter: handover.requests.original });
  let relayGone = false;

  /** A relay that does not answer belongs to an extension that was updated or disabled, so recording stops. */
  function send(type: FromRecorder, text?: string): void {
    if (relayGone || relay.send(type, text)) return;
    relayGone = true;
    workers.turnOff();
    multiplexer.broadcast({ type: 'unwatched' });
    endpoint.detach();
  }

  const multiplexer = new Multiplexer({
    wanted: () => send('wanted'),
    update: (text) => send('update', text),
    summary: (summary) => send('summary', stringify(summary)),
  });
  const endpoint = createEndpoint(attach, multiplexer.createInput());
  const workers = startWorkers(script, multiplexer, handover.workers);
  const onRollCall = linkSharedWorkers(multiplexer, handover.sharedWorkers);

  function switchOff(): void {
    workers.turnOff();
    // A worker with the standalone script of an earlier release knows only the first of these.
    multiplexer.broadcast({ type: 'unwatched' });
    multiplexer.broadcast({ type: 'site-off' });
    endpoint.detach();
    undoHook(handover);
  }

  const on = (type: FromRelay, listener: (text: string) => void): void =>
    relay.on(type, (text) => {
      if (!relayGone) fenced('following the extension', () => listener(text));
      return true;
    });

  on('command', (text) => {
    const message = parse(text) as ToEndpoint;
    if (message.type === 'site-off') return switchOff();
    multiplexer.broadcast(message);
    endpoint.receive(message);
  });
  on('worker-switch', workers.turnOn);
  on('roll-call', onRollCall);

  answerRequests(handover.requests, endpoint);
}

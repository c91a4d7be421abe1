/** The relay's part in bringing the recorder script to its document. */
import { relayRuntime } from '../src/extension/chrome';
import { CHANNEL_OFFERED, RECORDER_LOADED, RECORDER_NEEDED } from '../src/page/transport/signals';
import type { LoadRecorder } from '../src/protocol/routes';

/** A page can fake the hook's request any number of times, so the background is asked at most this often. */
const MAX_ATTEMPTS = 5;

interface Listeners {
  /** The site is switched off, so the document gets no recorder. */
  isOff: () => boolean;
  /** The page has asked for an adapter. */
  onNeeded: () => void;
  /** The recorder has taken over from the hook, and listens to the relay. */
  onLoaded: () => void;
}

/** Returns a function that asks the background to inject the recorder. `node` is the channel to offer to it. */
export function createRecorderLoader(node: EventTarget, { isOff, onNeeded, onLoaded }: Listeners): () => void {
  const { performance } = window;
  let loaded = false;
  let loading = false;
  let attempts = 0;

  function offerChannel(): void {
    if (loaded || isOff()) return;
    loaded = !performance.dispatchEvent(new FocusEvent(CHANNEL_OFFERED, { relatedTarget: node, cancelable: true }));
    if (loaded) onLoaded();
  }

  async function requestScript(): Promise<void> {
    loading = true;
    attempts++;
    const refusal = await relayRuntime()
      ?.sendMessage<LoadRecorder, string | null>({ type: 'load-recorder' })
      .catch(() => null);
    loading = false;
    // If the recorder did not load, the hook sees this offer go unanswered and stops waiting for it.
    offerChannel();
    if (refusal && !loaded && attempts === 1) console.warn(`WebGPU Errors cannot record this document: ${refusal}`);
  }

  function load(): void {
    const possible = !isOff() && 'gpu' in navigator && relayRuntime()?.id !== undefined && attempts < MAX_ATTEMPTS;
    if (possible && !loaded && !loading) void requestScript();
  }

  performance.addEventListener(RECORDER_LOADED, offerChannel);
  performance.addEventListener(RECORDER_NEEDED, (event) => {
    onNeeded();
    load();
    // Cancelling the event tells the hook that the recorder is on its way.
    if (loading) event.preventDefault();
  });
  return load;
}

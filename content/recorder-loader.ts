/** The relay's part in bringing the recorder script to its document. */
import type { LoadRecorder } from '../src/protocol/routes';
import { CHANNEL_OFFERED, RECORDER_LOADED, RECORDER_NEEDED } from '../src/page/transport/signals';

/** A page can ask as often as it likes, and gets no more than this. */
const MOST_ATTEMPTS = 5;

interface Listeners {
  /** The page has asked for an adapter. */
  onSummons(): void;
  /** The script has taken over from the hook, and listens on the node. */
  onArrival(): void;
}

/** Gives the function that sends for the script. */
export function recorderLoader(node: EventTarget, { onSummons, onArrival }: Listeners): () => void {
  const { performance } = window;
  let arrived = false;
  let loading = false;
  let attempts = 0;

  function offer(): void {
    if (arrived) return;
    arrived = !performance.dispatchEvent(new FocusEvent(CHANNEL_OFFERED, { relatedTarget: node, cancelable: true }));
    if (arrived) onArrival();
  }

  async function send(): Promise<void> {
    loading = true;
    attempts++;
    const refusal = await chrome.runtime
      .sendMessage<LoadRecorder, string | null>({ type: 'load-recorder' })
      .catch(() => null);
    loading = false;
    // An offer that nobody takes tells the hook to stop waiting.
    offer();
    if (refusal && !arrived && attempts === 1) console.warn(`WebGPU Errors cannot record this document: ${refusal}`);
  }

  function load(): void {
    const possible = 'gpu' in navigator && chrome.runtime?.id !== undefined && attempts < MOST_ATTEMPTS;
    if (possible && !arrived && !loading) void send();
  }

  performance.addEventListener(RECORDER_LOADED, offer);
  performance.addEventListener(RECORDER_NEEDED, (event) => {
    onSummons();
    load();
    if (loading) event.preventDefault();
  });
  return load;
}

/** What the agent in the page and the Recording in Node agree on. */
import type { Update } from '../../protocol/messages';
import type { Fetched } from '../../report/source-maps/fetch-source';

/**
 * The agent speaks through console.debug: every driver hears that from frames and workers alike, and unlike an exposed
 * function it still arrives from a document that is going away.
 */
export const PREFIX = 'webgpu-errors:';

/** The agent is `globalThis[Symbol.for(AGENT_KEY)]`. */
export const AGENT_KEY = 'webgpu-errors.agent';

export const AGENT_URL = 'webgpu-errors://automation/agent.js';

/** The agent's function that stops in the debugger before a worker is terminated. */
export const HOLD_FUNCTION = 'holdBeforeTerminate';

/** For the download of one script or source map. */
export const LOAD_TIMEOUT_MS = 20_000;

/** After the prefix comes one of these words, or an Update as JSON. */
export type Signal =
  /** The page has asked for an adapter. */
  | 'requested'
  /** A navigation has begun, and then: all that was under way has been sent. */
  | 'leaving'
  | 'left';

export interface Agent {
  /** JSON.stringify, as it was before the page ran. */
  stringify(value: unknown): string;
  /** From now on every update is sent. Until then, only a record with a problem or about to be lost is. */
  stream(): void;
  /** Waits for the verdicts under way. Null where WebGPU was never used. */
  snapshot(): Promise<Update | null>;
  /** Waits likewise, then has the recorder tell all its readers, such as the panel. */
  settle(): Promise<void>;
  load(url: string): Promise<Fetched>;
  /** Whether a device could be had here, were it asked for. */
  diagnose(): Promise<'insecure' | 'no-webgpu' | 'no-adapter' | 'ready'>;
}

/** The messages between the agent in the page and the Recording in Node. */
import type { Settings, Update } from '../../protocol/messages';
import type { Fetched } from '../../report/source-maps/fetch-source';
import type { Examination } from '../../report/types';

/**
 * The agent sends its messages with console.debug and this prefix. Puppeteer and Playwright get those from frames and
 * workers alike, and unlike the call of an exposed function they still arrive from a document that is unloading.
 */
export const PREFIX = 'webgpu-errors:';

/** Where the browser has been asked for a binding of this name, the agent uses that, and leaves the console alone. */
export const BINDING = '__webgpuErrorsSend';

/** The agent is `globalThis[Symbol.for(AGENT_KEY)]`. */
export const AGENT_KEY = 'webgpu-errors.agent';

export const AGENT_URL = 'webgpu-errors://automation/agent.js';

/** The agent's function that stops in the debugger before a worker is terminated. */
export const HOLD_FUNCTION = 'holdBeforeTerminate';

/** For the download of one script or source map. */
export const LOAD_TIMEOUT_MS = 20_000;

/** After the prefix comes one of these words, or an Update as JSON. */
export type Milestone =
  /** The page has asked for an adapter. */
  | 'requested'
  /** A navigation has begun. */
  | 'leaving'
  /** The document that is leaving has sent its last errors. */
  | 'left';

/** What the command and `watchPage` let the user set. */
export type AgentSettings = Partial<Pick<Settings, 'explain' | 'disabledAdvice' | 'simulate'>>;

/** An examination, with the ids of the problems that it found. */
export interface AgentExplanation {
  examination: Examination;
  problems: string[];
}

export interface Agent {
  /** JSON.stringify, as it was before the page ran. */
  stringify(value: unknown): string;
  /**
   * Starts sending every update. Without this call, sending starts at the first problem, or when the document leaves.
   */
  stream(): void;
  /** Call it before the page's first script. `simulate` and `disabledAdvice` may also be changed later. */
  configure(settings: AgentSettings): void;
  /**
   * Examines the next frame that draws. JSON has no Infinity, so a null `timeout` stands for that. Gives null if WebGPU
   * was never used, unless `evenIfUnused`.
   */
  explain(timeout: number | null, evenIfUnused: boolean): Promise<AgentExplanation | null>;
  /** How far the latest examination has got. */
  progress(): Examination | null;
  cancelExplain(): void;
  /**
   * The whole record, once the browser has reported the errors of all calls so far. Null if WebGPU was never used. With
   * `thenClear`, what it holds is left out of all later messages, the first of which is a reset.
   */
  snapshot(thenClear?: boolean): Promise<Update | null>;
  /** Waits as `snapshot` does, then has the recorder send its pending updates to all clients, such as the extension. */
  settle(): Promise<void>;
  /** Downloads a script or a source map with the page's rights. */
  load(url: string): Promise<Fetched>;
  /** The URLs that the page has loaded. */
  list(): string[];
  /** Whether the page could get an adapter, and if not, why. */
  diagnose(): Promise<'insecure' | 'no-webgpu' | 'no-adapter' | 'ready'>;
}

import type { Settings, Update } from '../protocol/messages';
import type { Device, Examination, Problem, Report } from '../report/types';
import type { Captured } from './platform/capture-stack';

/** A call of requestAdapter that has gone to the browser without passing the recorder. */
export interface EarlyRequest {
  self: unknown;
  args: unknown[];
  stack: Captured;
  answer: Promise<unknown>;
}

export interface AttachOptions {
  settings?: Partial<Settings>;
  /** It is a call of `watch`, which must not inherit the problems of one that has stopped. */
  isWatcher?: boolean;
  /**
   * Called on every requestAdapter and requestDevice. The page gets its answer only once the returned promise has
   * settled, which lets settings arrive before the first call on a device.
   */
  onRequest?: () => Promise<void> | undefined;
}

/**
 * One user of a realm's recorder. The extension, the standalone script and the library may all be present, in
 * different versions, and share the recorder that came first. So this interface only ever grows.
 */
export interface Client {
  /** The recorder follows the most demanding settings among its clients. */
  configure(settings: Partial<Settings>): void;
  /** Treats these as calls that are being made now, and gives the promises that the page is to get. */
  adopt(requests: EarlyRequest[]): Promise<unknown>[];
  /** Updates come in batches, and synchronously before a pause and on pagehide. */
  subscribe(listener: (update: Update) => void): () => void;
  /** Sends the whole record to this client's subscribers. */
  resend(): void;
  /** Sends the pending batch now. */
  flush(): void;
  /** Clears the record, for all clients. */
  clear(): void;
  /**
   * From now on, this client alone hears nothing of what has happened so far. Its subscribers get a reset, and then what
   * remains. With `keepPending` it does hear of earlier calls whose errors have yet to come, so that none falls between
   * a report and this call. An older recorder lacks it.
   */
  startAfresh?(keepPending?: boolean): void;
  /** Sends the recipe of a problem, if it is one of this recorder's. An older recorder lacks it. */
  sendRecipe?(problem: string): void;
  /** Lets `pause: 'first'` stop again. */
  rearm(): void;
  /** Sends what the page is doing now: its frames, passes and live resources. An older recorder lacks it. */
  sendOverview?(): void;
  /**
   * Examines the next frame that draws, and ends with `no-frame` if none comes within `timeout` milliseconds. Progress
   * goes to subscribers in `source.examination`. A call during an examination joins it. An older recorder lacks it.
   */
  explain?(timeout: number): Promise<Examination>;
  /** Ends the examination under way, and keeps what it has found. An older recorder lacks it. */
  cancelExplain?(): void;
  /** Simulates the loss of the devices that there are now. A recorder that lacks it ignores `Settings.simulate`. */
  loseDevices?(): void;
  /** Waits for the verdicts and replays under way. */
  report(): Promise<Report>;
  /** Called once for each problem, on its first occurrence. */
  onProblem(listener: (problem: Problem, device: Device | null) => void): () => void;
  /** When the last client has left, WebGPU's own methods are put back. */
  detach(): void;
}

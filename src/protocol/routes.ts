/** What travels over the extension's ports: relay ⇄ background ⇄ devtools. */
import type { Command, Settings } from './messages';

export const RELAY_PORT = 'relay';
export const DEVTOOLS_PORT = 'devtools';

/** Why a worker started without the recorder although the worker switch is on. */
export const NATIVE_REASONS = ['csp', 'trusted-types', 'data-url', 'not-loaded'] as const;

export type NativeReason = (typeof NATIVE_REASONS)[number];

/** The dedicated workers that one document has started, nested ones included where they are known. */
export interface WorkerCounts {
  started: number;
  /** Those that started while the worker switch was off, and have not loaded the standalone script themselves. */
  unrecorded: number;
  native: { url: string; reason: NativeReason }[];
}

/** A document's counts for the badge and the worker notice. They are kept whether or not devtools are open. */
export interface Summary {
  uncaptured: number;
  workers: WorkerCounts;
}

/** A document, as its relay and the browser know it. The page cannot forge any of this. */
export interface DocumentInfo {
  id: string;
  /** Epoch milliseconds at which it loaded, or came back from the back/forward cache. */
  since: number;
  top: boolean;
  url: string;
  origin: string;
}

export type RelayToBackground =
  | { type: 'hello'; document: Omit<DocumentInfo, 'top'>; watched: boolean }
  | { type: 'summary'; summary: Summary }
  /** An Update as JSON, which only the panel parses. */
  | { type: 'update'; text: string };

/**
 * Asks the background to inject the recorder script, without a port. The answer is null, or why the browser refused.
 */
export interface LoadRecorder {
  type: 'load-recorder';
}

/** `unwatched`: no devtools are open on the tab. */
export type BackgroundToRelay = Command | { type: 'unwatched' };

/** The background's check of which documents a tab has. Every frame gets it, and those with news open their ports. */
export interface RollCall {
  type: 'roll-call';
  watched: boolean;
  /** The `since` of the tab's page. */
  since: number;
  /** Ids of the documents whose ports the background has. */
  present: string[];
}

/** The devtools page keeps the tab recording; only a panel is sent updates. */
export type Role = 'devtools' | 'panel';

export type DevtoolsToBackground =
  | { type: 'hello'; tabId: number; role: Role; settings: Settings | null }
  | { type: 'command'; command: Command }
  | { type: 'set-workers'; request: number; on: boolean };

export interface WorkersState extends WorkerCounts {
  /** The switch for the origin of the inspected page. */
  enabled: boolean;
}

export type BackgroundToDevtools =
  | { type: 'welcome' }
  | { type: 'page'; document: DocumentInfo }
  | { type: 'update'; document: DocumentInfo; text: string }
  | { type: 'workers'; workers: WorkersState }
  | { type: 'workers-set'; request: number; error: string | null };

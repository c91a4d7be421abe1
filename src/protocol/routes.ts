/** What travels over the extension's ports: relay ⇄ background ⇄ devtools. */
import type { Command, Settings } from './messages';

export const RELAY_PORT = 'relay';
export const DEVTOOLS_PORT = 'devtools';

/** Why a worker started natively although the switch is on. */
export const NATIVE_REASONS = ['csp', 'trusted-types', 'data-url', 'not-loaded'] as const;

export type NativeReason = (typeof NATIVE_REASONS)[number];

/** The dedicated workers that one document has started, nested ones included where they are known. */
export interface WorkerCounts {
  started: number;
  /** Started while the switch was off, and not showing through a standalone script of their own. */
  unrecorded: number;
  native: { url: string; reason: NativeReason }[];
}

/** What a document says of itself, whether or not devtools are open. */
export interface Summary {
  uncaptured: number;
  workers: WorkerCounts;
}

/** A document, as its relay and the browser know it. The page has no say in any of this. */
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

/** A relay's one message outside its port. The answer is null, or the browser's reason for refusing. */
export interface LoadRecorder {
  type: 'load-recorder';
}

/** `unwatched`: no devtools are open on the tab. */
export type BackgroundToRelay = Command | { type: 'unwatched' };

/** Sent to every frame of a tab. A relay with something to say answers by opening its port. */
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

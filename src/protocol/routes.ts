/** What travels over the extension's ports: relay ⇄ background ⇄ devtools. */
import type { Command, Settings } from './messages';

export const RELAY_PORT = 'relay';
export const DEVTOOLS_PORT = 'devtools';
export const POPUP_PORT = 'popup';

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
  /** The signature of each problem that the badge counts unless it is muted. */
  problems: string[];
  workers: WorkerCounts;
}

/** A document, as its relay and the browser know it. The page cannot forge any of this. */
export interface DocumentInfo {
  id: string;
  /** Epoch milliseconds at which it loaded, or came back from the back/forward cache. */
  since: number;
  top: boolean;
  /** The browser's id of the frame that shows it. */
  frameId: number;
  url: string;
  origin: string;
}

export type RelayToBackground =
  | { type: 'hello'; document: Omit<DocumentInfo, 'top' | 'frameId'>; watched: boolean }
  /** `off`: the document has been switched off, which lasts until it is loaded again. */
  | { type: 'summary'; summary: Summary; usesWebGpu: boolean; off: boolean }
  /** An Update as JSON, which only the panel parses. */
  | { type: 'update'; text: string };

/**
 * Asks the background to inject the recorder script, without a port. The answer is null, or why the browser refused.
 */
export interface LoadRecorder {
  type: 'load-recorder';
}

/** From a document that is switched off: an iframe of another origin has loaded in it. */
export interface IframeLoaded {
  type: 'iframe-loaded';
}

/** From the panel or the popup, for the site that the tab shows. The answer is null, or why it could not be done. */
export interface SetSiteOff {
  type: 'set-site-off';
  tabId: number;
  off: boolean;
}

/** From the panel. The answer is the HTML of a srcdoc or blob iframe, or null. */
export interface ReadIframe {
  type: 'read-iframe';
  tabId: number;
  document: DocumentInfo;
}

/** What the background is sent without a port. */
export type ToBackground = LoadRecorder | IframeLoaded | SetSiteOff | ReadIframe;

/** The tab's site is switched off, so the document is to get back the browser's own methods. */
export interface SiteOff {
  type: 'site-off';
}

/** Only the relay of the document with this id answers true. */
export interface IsPresent {
  type: 'is-present';
  id: string;
}

/** `unwatched`: no devtools are open on the tab. */
export type BackgroundToRelay = Command | { type: 'unwatched' };

/** The background's check of which documents a tab has. Every frame gets it, and those with news open their ports. */
export interface RollCall {
  type: 'roll-call';
  watched: boolean;
  /** The popup is open, and needs to hear from the top document. */
  popup: boolean;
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
  | { type: 'set-workers'; request: number; on: boolean }
  /** The iframes that the panel shows, which may have gone while the background was stopped. */
  | { type: 'check-iframes'; documents: DocumentInfo[] }
  /** How many problems the panel lists that the badge counts. Null while it is not listing new ones. */
  | { type: 'listed'; problems: number | null };

export interface PopupToBackground {
  tabId: number;
}

/** What the popup shows of a tab, and the panel of its site. */
export interface TabState {
  /** The origin of the tab's page. Null unless that is an http or https one, as the switch needs. */
  site: string | null;
  siteOff: boolean;
  /** `off`: it has been switched off since it loaded. `silent`: no relay has answered from it. */
  page: 'silent' | 'off' | 'no-webgpu' | 'webgpu';
  devtools: 'closed' | 'recording' | 'stopped';
  /** The number on the badge. */
  problems: number;
}

export interface WorkersState extends WorkerCounts {
  /** The switch for the origin of the inspected page. */
  enabled: boolean;
}

export type BackgroundToDevtools =
  | { type: 'welcome' }
  | { type: 'page'; document: DocumentInfo }
  | { type: 'update'; document: DocumentInfo; text: string }
  /** An iframe has been removed, or shows another document. */
  | { type: 'gone'; document: DocumentInfo }
  | { type: 'state'; state: TabState }
  | { type: 'workers'; workers: WorkersState }
  | { type: 'workers-set'; request: number; error: string | null };

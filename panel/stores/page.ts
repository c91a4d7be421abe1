import { create } from 'zustand';
import type { TabState } from '../../src/protocol/routes';
import type { ConnectionStatus, WorkersState } from '../browser/connection';

/** What is known of the inspected page apart from its records. */
interface PageState {
  status: ConnectionStatus;
  /** Rises whenever the tab shows another document. */
  navigations: number;
  /** The document is one in which no content script runs. */
  noContentScript: boolean;
  workers: WorkersState | null;
  /** Null until the background has told it. */
  tab: TabState | null;
  /** The record toggle has been off at some time since the panel opened. */
  wasStopped: boolean;
}

export const usePage = create<PageState>(() => ({
  status: 'connecting',
  navigations: 0,
  noContentScript: false,
  workers: null,
  tab: null,
  wasStopped: false,
}));

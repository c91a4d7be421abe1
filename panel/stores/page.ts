import { create } from 'zustand';
import type { ConnectionStatus, WorkersState } from '../browser/connection';

/** What is known of the inspected page apart from its records. */
interface PageState {
  status: ConnectionStatus;
  /** Rises whenever the tab shows another document. */
  navigations: number;
  /** The document is one in which no content script runs. */
  noContentScript: boolean;
  workers: WorkersState | null;
}

export const usePage = create<PageState>(() => ({
  status: 'connecting',
  navigations: 0,
  noContentScript: false,
  workers: null,
}));

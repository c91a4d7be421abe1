import { create } from 'zustand';
import type { Status, WorkersState } from '../connection';

/** What is known of the inspected page apart from its records. */
interface PageState {
  status: Status;
  /** Rises whenever the tab shows another document. */
  navigations: number;
  /** The document is one in which no content script runs. */
  outOfReach: boolean;
  workers: WorkersState | null;
}

export const usePage = create<PageState>(() => ({
  status: 'connecting',
  navigations: 0,
  outOfReach: false,
  workers: null,
}));

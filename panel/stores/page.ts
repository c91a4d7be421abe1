import { create } from 'zustand';
import type { Status, WorkersState } from '../connection';

/** What is known of the inspected page apart from its records. */
interface PageState {
  status: Status;
  /** Rises whenever the tab shows another document. */
  navigations: number;
  workers: WorkersState | null;
}

export const usePage = create<PageState>(() => ({ status: 'connecting', navigations: 0, workers: null }));

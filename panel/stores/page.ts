import { create } from 'zustand';
import type { Support } from '../browser/inspected-page';
import type { Status, WorkersState } from '../connection';

/** What is known of the inspected page apart from its records. */
interface PageState {
  status: Status;
  url: string;
  support: Support;
  workers: WorkersState | null;
}

export const usePage = create<PageState>(() => ({ status: 'connecting', url: '', support: 'unknown', workers: null }));

import { create } from 'zustand';
import { toReport } from '../../src/report/reducer';
import { createLookup, type ReportLookup } from '../model/lookup';

interface LogState {
  /** The inspected tab's report, which goes on growing while an imported report is shown. */
  live: ReportLookup;
  imported: { name: string; lookup: ReportLookup } | null;
  /** These two are copied from `LiveLog`. */
  droppedPages: number;
  full: boolean;
  /** Why the latest invalid update was refused. */
  invalidUpdate: string | null;
}

export const useLog = create<LogState>(() => ({
  live: createLookup(toReport([])),
  imported: null,
  droppedPages: 0,
  full: false,
  invalidUpdate: null,
}));

export const shownLookup = ({ imported, live }: LogState): ReportLookup => imported?.lookup ?? live;

export const useLookup = (): ReportLookup => useLog(shownLookup);

export const useIsLive = (): boolean => useLog(({ imported }) => imported === null);

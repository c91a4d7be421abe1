import { create } from 'zustand';
import { toReport } from '../../src/report/reducer';
import { createLookup, type ReportLookup } from '../model/lookup';

interface LogState {
  /** The inspected tab. It keeps recording behind an imported report. */
  live: ReportLookup;
  imported: { name: string; lookup: ReportLookup } | null;
  droppedPages: number;
  full: boolean;
  /** Why the latest invalid update was refused. */
  refusal: string | null;
}

export const useLog = create<LogState>(() => ({
  live: createLookup(toReport([])),
  imported: null,
  droppedPages: 0,
  full: false,
  refusal: null,
}));

export const shownLookup = ({ imported, live }: LogState): ReportLookup => imported?.lookup ?? live;

export const useLookup = (): ReportLookup => useLog(shownLookup);

export const useIsLive = (): boolean => useLog(({ imported }) => imported === null);

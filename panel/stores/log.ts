import { create } from 'zustand';
import { toReport } from '../../src/report/reducer';
import type { Answers } from '../model/examination';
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
  /** To "Why is nothing drawn?". They change together with `live`, which holds the examinations that they stand for. */
  answers: Answers;
}

export const useLog = create<LogState>(() => ({
  live: createLookup(toReport([])),
  imported: null,
  droppedPages: 0,
  full: false,
  invalidUpdate: null,
  answers: new Map(),
}));

export const shownLookup = ({ imported, live }: LogState): ReportLookup => imported?.lookup ?? live;

export const useLookup = (): ReportLookup => useLog(shownLookup);

export const useIsLive = (): boolean => useLog(({ imported }) => imported === null);

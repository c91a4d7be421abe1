import { create } from 'zustand';
import { toReport } from '../../src/report/reducer';
import { catalogOf, type Catalog } from '../model/catalog';

interface LogState {
  /** The inspected tab. It keeps recording behind an imported report. */
  live: Catalog;
  imported: { name: string; catalog: Catalog } | null;
  droppedPages: number;
  full: boolean;
  /** Why the latest invalid update was refused. */
  refusal: string | null;
}

export const useLog = create<LogState>(() => ({
  live: catalogOf(toReport([])),
  imported: null,
  droppedPages: 0,
  full: false,
  refusal: null,
}));

export const shownCatalog = ({ imported, live }: LogState): Catalog => imported?.catalog ?? live;

export const useCatalog = (): Catalog => useLog(shownCatalog);

export const useIsLive = (): boolean => useLog(({ imported }) => imported === null);

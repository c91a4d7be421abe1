/** What the user has selected, opened, closed and filtered. None of it is stored. */
import { create } from 'zustand';
import type { Location } from '../../src/report/types';
import { isFiltering, NO_FILTERS, type Filters } from '../model/filter';
import { keyOf, type Subject } from '../model/subject';
import { viewFor, type ViewInfo } from '../model/view';

/** The selected row of a list. Rows that only group others have no subject. */
export interface Cursor {
  key: string;
  subject: Subject | null;
}

/** Where the user was before following a link. */
interface Visit extends Pick<UiState, 'view' | 'cursors' | 'filters' | 'detailOpen'> {
  detailScroll: number;
}

const MAX_HISTORY = 100;

interface UiState {
  views: readonly ViewInfo[];
  /** The view whose tab is selected. */
  view: ViewInfo;
  filters: Filters;
  /** By the view's id. */
  cursors: Partial<Record<string, Cursor>>;
  detailOpen: boolean;
  /** What Back returns to, latest last. */
  history: readonly Visit[];
  /** After Back: how far the details were scrolled, until they are there again. */
  detailScroll: number | null;
  /** Branches that the user has opened or closed. */
  toggled: ReadonlyMap<string, boolean>;
  /** The key of a row that a link leads to, until the list has unfolded it and scrolled to it. */
  revealing: string | null;
  /** The row is revealed only if the filters let it through, as after Back, which has restored them. */
  keepsFilters: boolean;
  /** The location that the source dialog shows. It is used where the browser's Sources tab cannot be opened. */
  sourceDialog: { source: string; location: Location } | null;
  message: { text: string; failed: boolean } | null;
  /** Keys of the notices that the user has closed. */
  dismissed: ReadonlySet<string>;
}

export const useUi = create<UiState>(() => ({
  views: [],
  view: { id: '', lists: [] },
  filters: NO_FILTERS,
  cursors: {},
  detailOpen: true,
  history: [],
  detailScroll: null,
  toggled: new Map(),
  revealing: null,
  keepsFilters: false,
  sourceDialog: null,
  message: null,
  dismissed: new Set(),
}));

const { setState, getState } = useUi;

/** The views import this store, so it cannot import them. `main.tsx` passes them in before anything is drawn. */
export const registerViews = (views: readonly ViewInfo[]): void => setState({ views, view: views[0] });

export const currentCursor = ({ cursors, view }: UiState): Cursor | undefined => cursors[view.id];

/** For a tab that the user picks, which ends the trail of links. */
export const setView = (view: ViewInfo): void => setState({ view, detailOpen: true, history: [], detailScroll: null });

export const setFilters = (patch: Partial<Filters>): void =>
  setState(({ filters }) => ({ filters: { ...filters, ...patch } }));

export const clearFilters = (): void => setFilters(NO_FILTERS);

export const setDetailOpen = (detailOpen: boolean): void => setState({ detailOpen });

export const moveCursor = (cursor: Cursor): void =>
  setState(({ cursors, view }) => ({ cursors: { ...cursors, [view.id]: cursor }, detailScroll: null }));

export const setExpanded = (keys: string[], open: boolean): void =>
  setState(({ toggled }) => ({ toggled: new Map([...toggled, ...keys.map((key) => [key, open] as const)]) }));

/** Follows a link: goes to a view that lists the subject, and selects its row. Back undoes it. */
export function reveal(subject: Subject, detailScroll = 0): void {
  const { view: current, views, cursors, filters, detailOpen, history } = getState();
  const view = viewFor(subject.type, current, views);
  const key = keyOf(subject.type, subject.id);
  const isThere = view === current && cursors[view.id]?.key === key;
  const visit = { view: current, cursors, filters, detailOpen, detailScroll };
  setState({
    view,
    cursors: { ...cursors, [view.id]: { key, subject } },
    revealing: key,
    keepsFilters: false,
    detailOpen: true,
    detailScroll: null,
    history: isThere ? history : [...history, visit].slice(-MAX_HISTORY),
  });
}

/** Like `reveal`, where the user has followed no link, and so has nothing to go back to. */
export function select(subject: Subject): void {
  const { history } = getState();
  reveal(subject);
  setState({ history });
}

export function goBack(): void {
  const { history } = getState();
  const visit = history.at(-1);
  if (!visit) return;
  setState({
    ...visit,
    history: history.slice(0, -1),
    revealing: visit.cursors[visit.view.id]?.key ?? null,
    keepsFilters: true,
  });
}

export const finishScrolling = (): void => setState({ detailScroll: null });

export const finishRevealing = (): void => setState({ revealing: null });

/** The row to reveal is not in the list. If filters may be hiding it they are cleared; otherwise revealing ends. */
export function handleMissingRow(): void {
  const { filters, keepsFilters } = getState();
  if (isFiltering(filters) && !keepsFilters) setFilters({ ...NO_FILTERS, showMuted: filters.showMuted });
  else finishRevealing();
}

export const setSourceDialog = (sourceDialog: UiState['sourceDialog']): void => setState({ sourceDialog });

export const showMessage = (text: string | null, failed = false): void =>
  setState({ message: text === null ? null : { text, failed } });

export const showFailure =
  (what: string) =>
  (error: unknown): void =>
    showMessage(`${what}: ${error instanceof Error ? error.message : String(error)}`, true);

export const dismissNotice = (key: string): void =>
  setState(({ dismissed }) => ({ dismissed: new Set([...dismissed, key]) }));

/** Clears all state that refers to entries by id. Call it when other entries replace those on screen. */
export function clearEntryReferences(): void {
  setState(({ filters }) => ({
    cursors: {},
    history: [],
    toggled: new Map(),
    revealing: null,
    sourceDialog: null,
    dismissed: new Set(),
    filters: { ...filters, device: '' },
  }));
}

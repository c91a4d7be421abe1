import { create } from 'zustand';
import type { Location } from '../../src/report/types';
import { NO_FILTERS, type Filters } from '../model/filter';
import { keyOf, type Subject } from '../model/subject';

export type ViewId = 'scopes' | 'timeline' | 'shaders' | 'objects' | 'devices';

/** The row that the keyboard is on. Rows that only group others have no subject. */
export interface Cursor {
  key: string;
  subject: Subject | null;
}

interface ViewState {
  view: ViewId;
  filters: Filters;
  cursors: Partial<Record<ViewId, Cursor>>;
  detailOpen: boolean;
  /** Branches that the user has opened or closed. */
  toggled: ReadonlyMap<string, boolean>;
  /** A row that the list has yet to unfold and scroll to. */
  revealing: string | null;
  /** Source shown in the panel, where it cannot open in Sources. */
  peek: { source: string; location: Location } | null;
  message: { text: string; failed: boolean } | null;
  /** Keys of the notices that the user has closed. */
  dismissed: ReadonlySet<string>;
}

export const useView = create<ViewState>(() => ({
  view: 'scopes',
  filters: NO_FILTERS,
  cursors: {},
  detailOpen: true,
  toggled: new Map(),
  revealing: null,
  peek: null,
  message: null,
  dismissed: new Set(),
}));

const { setState, getState } = useView;

export const setView = (view: ViewId): void => setState({ view, detailOpen: true });

export const setFilters = (patch: Partial<Filters>): void =>
  setState(({ filters }) => ({ filters: { ...filters, ...patch } }));

export const setDetailOpen = (detailOpen: boolean): void => setState({ detailOpen });

export const moveCursor = (cursor: Cursor): void =>
  setState(({ cursors, view }) => ({ cursors: { ...cursors, [view]: cursor } }));

export const toggle = (keys: string[], open: boolean): void =>
  setState(({ toggled }) => ({ toggled: new Map([...toggled, ...keys.map((key) => [key, open] as const)]) }));

const HOMES: Record<Subject['type'], ViewId> = {
  problem: 'scopes',
  scope: 'scopes',
  device: 'devices',
  object: 'objects',
  shader: 'shaders',
};

/** Follows a link: goes to the view that lists the subject, and selects it. */
export function show(subject: Subject): void {
  const { view: from, cursors } = getState();
  const view = subject.type === 'problem' && from === 'timeline' ? from : HOMES[subject.type];
  const key = keyOf(subject.type, subject.id);
  setState({ view, cursors: { ...cursors, [view]: { key, subject } }, revealing: key, detailOpen: true });
}

export const finishRevealing = (): void => setState({ revealing: null });

export const setPeek = (peek: ViewState['peek']): void => setState({ peek });

export const say = (text: string | null, failed = false): void =>
  setState({ message: text === null ? null : { text, failed } });

export const reportFailure =
  (what: string) =>
  (error: unknown): void =>
    say(`${what}: ${error instanceof Error ? error.message : String(error)}`, true);

export const dismiss = (key: string): void =>
  setState(({ dismissed }) => ({ dismissed: new Set([...dismissed, key]) }));

/** Forgets all that refers to entries by id, when other entries take their place. */
export function forgetEntries(): void {
  setState(({ filters }) => ({
    cursors: {},
    toggled: new Map(),
    revealing: null,
    peek: null,
    dismissed: new Set(),
    filters: { ...filters, device: '' },
  }));
}

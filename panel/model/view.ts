import type { Subject } from './subject';

/**
 * What the stores need to know of a view, which is one tab of the panel. The views themselves are in `panel/views/`.
 */
export interface ViewInfo {
  id: string;
  /** The kinds of entry that a link can lead to in this view. */
  lists: readonly Subject['type'][];
}

/** Whether the filters for severity, kind and capture apply. */
export const listsProblems = (view: ViewInfo): boolean => view.lists.includes('problem');

/** Where a link to an entry leads: the current view if it lists that kind of entry, or else the first that does. */
export function viewFor(type: Subject['type'], current: ViewInfo, views: readonly ViewInfo[]): ViewInfo {
  return [current, ...views].find(({ lists }) => lists.includes(type)) ?? current;
}

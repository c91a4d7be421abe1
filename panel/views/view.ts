import type { ComponentType } from 'react';
import type { ViewInfo } from '../model/view';

/** One tab of the panel. Its id is the name under which `all.ts` exports it. */
export interface View extends Omit<ViewInfo, 'id'> {
  title: string;
  /** Tabs are sorted by this number, and the panel opens on the first. */
  position: number;
  /** Fills the pane beside the details. `EntryList` and `ProblemList` in `panel/lists/` do most of the work. */
  List: ComponentType;
}

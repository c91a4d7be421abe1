import { useUi } from '../stores/ui';
import * as all from './all';
import type { View } from './view';

export type ViewId = keyof typeof all;

type ViewWithId = View & { id: ViewId };

/** In the order of their tabs. */
export const VIEWS: ViewWithId[] = (Object.keys(all) as ViewId[])
  .map((id) => ({ ...all[id], id }))
  .sort((a, b) => a.position - b.position);

export const useCurrentView = (): ViewWithId => useUi(({ view }) => VIEWS.find(({ id }) => id === view.id)!);

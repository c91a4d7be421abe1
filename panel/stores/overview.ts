import { create } from 'zustand';
import type { Update } from '../../src/protocol/messages';

/** The latest update of each source, by its id. */
export const useOverview = create<{ bySource: ReadonlyMap<string, Update> }>(() => ({ bySource: new Map() }));

export function noteOverview(update: Update): void {
  useOverview.setState(({ bySource }) => ({ bySource: new Map(bySource).set(update.source.id, update) }));
}

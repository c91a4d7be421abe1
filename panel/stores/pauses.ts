import { create } from 'zustand';

/** How far the panel has got with a pause whose problem the page cannot tell yet. */
export type Rebuild = { state: 'running' } | { state: 'done'; problem: string } | { state: 'failed'; whyNot: string };

interface PausesState {
  /** By the id of the pause. */
  rebuilds: ReadonlyMap<string, Rebuild>;
  /** The message of the problem on which the latest breakpoint was set. It outlasts a reload. */
  clicked: { breakpoint: string; message: string } | null;
}

export const usePauses = create<PausesState>(() => ({ rebuilds: new Map(), clicked: null }));

export function setRebuild(pause: string, rebuild: Rebuild | null): void {
  const rebuilds = new Map(usePauses.getState().rebuilds);
  if (rebuild) rebuilds.set(pause, rebuild);
  else rebuilds.delete(pause);
  usePauses.setState({ rebuilds });
}

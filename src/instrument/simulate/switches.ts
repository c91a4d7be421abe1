import { parseSimulation, type ActiveSimulation, type ParsedSimulation } from '../../protocol/simulation';
import type { SimulationCount } from '../../report/types';
import { Set, String } from '../platform/builtins';
import type { Store } from '../problems/record/store';

/** Ends the message of every simulated failure, since the page may show or log it. */
export const SIMULATED = 'Simulated by WebGPU Errors.';

type Kind = ParsedSimulation['kind'];

/** One simulation that is on. */
export type Switch<K extends Kind = Kind> = Extract<ParsedSimulation, { kind: K }> & {
  id: string;
  count: SimulationCount;
};

/** Which simulations are on, and how often each has struck. The record says both. */
export class Switches {
  private on: Switch[] = [];
  /** The ids of those that happen only once, and have. They outlast a pause in recording. */
  readonly spent = new Set<string>();

  constructor(private readonly store: Store) {}

  get areAnyOn(): boolean {
    return this.on.length > 0;
  }

  /** One that this version does not know is left out, since it may come from a later one. */
  set(wanted: readonly ActiveSimulation[]): void {
    if (wanted.length === 0 && !this.areAnyOn) return;
    this.on = wanted.flatMap(({ id, what }) => {
      const known = this.on.find((each) => each.id === id);
      const parsed = parseSimulation(what);
      return known ?? (typeof parsed === 'string' ? [] : { ...parsed, id: String(id), count: { what, hits: 0 } });
    });
    const { source } = this.store;
    if (this.areAnyOn) source.simulations = this.on.map(({ count }) => count);
    else delete source.simulations;
    this.store.touch();
  }

  all<K extends Kind>(kind: K): Switch<K>[] {
    return this.on.filter((each): each is Switch<K> & Switch => each.kind === kind);
  }

  noteHit(switches: readonly Switch[]): void {
    for (const { count } of switches) count.hits++;
    this.store.touch();
  }
}

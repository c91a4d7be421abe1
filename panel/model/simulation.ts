/** Between the values in the Simulate menu and the simulations that they stand for. */
import type { Simulation, SimulationKind } from '../../src/protocol/simulation';

export const kindOf = (what: Simulation): SimulationKind => what.split('=')[0] as SimulationKind;

/** A size, a label or a time. */
export const valueOf = (what: Simulation): string => what.slice(kindOf(what).length + 1);

/** An empty size would fail every allocation, and an empty time would lose the device at once. So both need a value. */
export function toSimulation(kind: SimulationKind, value: string): Simulation {
  const needsValue = kind === 'out-of-memory' || kind === 'device-lost';
  return (value !== '' || needsValue ? `${kind}=${value}` : kind) as Simulation;
}

import { SIMULATE_EVENT, simulationFault, type Simulation, type SimulationKind } from '../../src/protocol/simulation';
import { kindOf } from '../model/simulation';
import { usePage } from '../stores/page';
import { useSettings } from '../stores/settings';

/** Each gets a new id, so one that happens only once happens again. */
const activate = (what: Simulation): { id: string; what: Simulation } => ({ id: crypto.randomUUID(), what });

/** Replaces the simulations of one kind. Null switches that kind off. */
export function setSimulation(kind: SimulationKind, what: Simulation | null): void {
  const others = useSettings.getState().simulations.filter((each) => kindOf(each.what) !== kind);
  useSettings.setState({ simulations: what === null ? others : [...others, activate(what)] });
}

export const endSimulations = (): void => useSettings.setState({ simulations: [] });

/** `webgpu-errors open --simulate` sends this event in the panel, until the panel cancels it. No page can reach the panel. */
export function listenForSimulations(): void {
  window.addEventListener(SIMULATE_EVENT, (event) => {
    if (usePage.getState().status !== 'connected') return;
    const { detail } = event as CustomEvent<Simulation[]>;
    useSettings.setState({ simulations: detail.filter((what) => !simulationFault(what)).map(activate) });
    event.preventDefault();
  });
}

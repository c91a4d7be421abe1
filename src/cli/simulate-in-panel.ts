import type { Devtools } from '../node/devtools';
import { until } from '../node/devtools/until';
import { SIMULATE_EVENT, type Simulation } from '../protocol/simulation';

/** Runs in the panel, which cancels the event once it is connected and has taken the simulations. */
const offer = (type: string, detail: Simulation[]): boolean =>
  !window.dispatchEvent(new CustomEvent(type, { detail, cancelable: true }));

/** Switches these on in the panel's own menu, so that it shows them and the user can end them. */
export async function simulateInPanel(devtools: Devtools, simulations: Simulation[] = []): Promise<void> {
  if (simulations.length === 0) return;
  await until('the panel to start simulating', () => devtools.evaluate(offer, SIMULATE_EVENT, simulations));
}

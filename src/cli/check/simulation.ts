/** What --simulate changes about a check: how long it waits, and what it says. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Recording } from '../../node/recording/recording';
import { parseSimulation, type Simulation } from '../../protocol/simulation';
import { describeHits, simulationsIn } from '../../report/simulated';
import { safeLine } from '../../report/text';
import type { Report } from '../../report/types';
import { BUSY_MS } from './wait';

const POLL_MS = 50;

/** The time of the latest loss, from a document's first device on. Null if none is simulated. */
export function lastLossMs(simulations: readonly Simulation[] = []): number | null {
  const times = simulations
    .map(parseSimulation)
    .flatMap((each) => (typeof each !== 'string' && each.kind === 'device-lost' ? each.afterMs : []));
  return times.length > 0 ? Math.max(...times) : null;
}

/**
 * For a page that has had its device. Waits for the losses that are still to come, and then a few seconds for the page
 * to ask for a new device, since it may well pause before it does.
 */
export async function untilRecovered(recording: Recording, lossMs: number, signal: AbortSignal): Promise<void> {
  const waitWhile = async (holds: (report: Report) => boolean, longest: number): Promise<void> => {
    const end = Date.now() + longest;
    while (holds(recording.report()) && Date.now() < end) await sleep(POLL_MS, undefined, { signal });
  };
  const awaitsLoss = ({ sources, devices }: Report): boolean =>
    sources.some(
      ({ id, simulations = [] }) =>
        simulations.some(({ what, hits }) => what.startsWith('device-lost') && hits === 0) &&
        devices.some(({ source, lost }) => source === id && !lost),
    );
  const awaitsRequest = ({ sources, problems }: Report): boolean => {
    const losses = problems.filter(({ kind, simulated }) => kind === 'device-lost' && simulated);
    // A loss is counted as it strikes, and is a problem only once the browser has told the page.
    const struck = simulationsIn(sources).some(({ what, hits }) => what.startsWith('device-lost') && hits > 0);
    return struck && (losses.length === 0 || losses.some(({ noticed }) => !noticed));
  };
  await waitWhile(awaitsLoss, lossMs + BUSY_MS);
  await waitWhile(awaitsRequest, BUSY_MS);
}

/** The page has no device because a simulation refused it one, which is what was to be checked. */
export const wasRefusedDevice = ({ problems }: Report): boolean =>
  problems.some(({ simulated, call }) => simulated && /\.request(Adapter|Device)$/.test(call ?? ''));

/** A page that dies with an error under a simulation has been checked, and has failed. `minimum` causes real errors. */
export const missedSimulation = ({ sources, problems }: Report): boolean =>
  simulationsIn(sources).some(({ hits }) => hits > 0) &&
  problems.some(({ severity, noticed }) => severity === 'error' && !noticed);

/** A pass would otherwise suggest that the page had survived a failure which never came. */
export function unusedSimulations(simulations: readonly Simulation[] = [], { sources }: Report): string[] {
  const counts = simulationsIn(sources);
  return [...new Set(simulations)]
    .filter((what) => !counts.some((each) => each.what === what && each.hits > 0))
    .map((what) => safeLine(`--simulate ${what} had no effect: ${describeHits({ what, hits: 0 })}.`));
}

/** For the closing line, such as `out-of-memory=4MB: 2 allocations failed`. */
export const usedSimulations = ({ sources }: Report): string[] =>
  simulationsIn(sources).flatMap((each) => (each.hits > 0 ? `${each.what}: ${describeHits(each)}` : []));

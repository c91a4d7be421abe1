/** The words for simulations, and for what the page did about them. */
import { plural } from './plural';
import type { Problem, SimulationCount, Source } from './types';

interface Reaction {
  /** A few words, for a row. */
  brief: string;
  sentence: string;
}

function reactionsTo({ kind, call, count }: Problem): Record<'noticed' | 'missed', [string, string]> {
  const always = count > 1 ? ' each time' : '';
  if (kind === 'device-lost') {
    return {
      noticed: ['new device requested', 'The page asked for a new device.'],
      missed: ['no new device', 'The page has not asked for a new device.'],
    };
  }
  if (call === 'GPU.requestAdapter') {
    return {
      noticed: ['no exception', 'The page went on without an uncaught exception.'],
      missed: ['page threw', 'An uncaught exception followed at once.'],
    };
  }
  if (kind === 'rejection') {
    return {
      noticed: ['caught', `The page caught the rejection${always}.`],
      missed: ['not caught', `The page did not catch the rejection${always}.`],
    };
  }
  return {
    noticed: ['caught', 'An error scope of the page caught it.'],
    missed: ['not caught', 'No error scope of the page caught it.'],
  };
}

/** Whether the page noticed a simulated problem. Null for any other problem. */
export function reactionTo(problem: Problem): Reaction | null {
  if (!problem.simulated || problem.noticed === undefined) return null;
  const [brief, sentence] = reactionsTo(problem)[problem.noticed ? 'noticed' : 'missed'];
  return { brief, sentence };
}

/** The simulations that are on in any of the sources, with their hits in all. */
export function simulationsIn(sources: readonly Source[]): SimulationCount[] {
  const totals = new Map<string, number>();
  for (const { simulations = [] } of sources) {
    // Two clients may have asked for the same one, and then count the same hits.
    const most = new Map<string, number>();
    for (const { what, hits } of simulations) most.set(what, Math.max(hits, most.get(what) ?? 0));
    for (const [what, hits] of most) totals.set(what, hits + (totals.get(what) ?? 0));
  }
  return Array.from(totals, ([what, hits]) => ({ what, hits }));
}

/** What one simulation has done so far, or why it has done nothing. */
export function describeHits({ what, hits }: SimulationCount): string {
  const [kind, value] = what.split('=');
  switch (kind) {
    case 'out-of-memory':
      return hits > 0 ? `${plural(hits, 'allocation')} failed` : 'no buffer or texture that large was created';
    case 'internal':
      if (hits > 0) return `${plural(hits, 'pipeline')} failed`;
      return value ? 'no valid pipeline with that label was created' : 'no valid pipeline was created';
    case 'device-lost':
      return hits > 0 ? 'the device was lost' : 'no device was lost';
    default:
      if (hits === 0) return 'no adapter was requested';
      return `${plural(hits, 'adapter')} ${kind === 'minimum' ? 'reduced' : 'withheld'}`;
  }
}

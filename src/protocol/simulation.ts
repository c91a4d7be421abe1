/** The failures that can be simulated, as users write them. The recorder runs this in the page, so it uses no global. */
import { A_TIME, millisecondsOf } from './time';

/**
 * - `out-of-memory=4MB`: every buffer and texture at least that large.
 * - `internal`: the next pipeline. `internal=<label>`: every pipeline with that label.
 * - `device-lost`: now. `device-lost=1s`: after that time.
 * - `no-adapter`: requestAdapter gives null.
 * - `minimum`: adapters have the default limits and no optional feature.
 */
export type Simulation =
  | 'out-of-memory'
  | `out-of-memory=${string}`
  | 'internal'
  | `internal=${string}`
  | 'device-lost'
  | `device-lost=${string}`
  | 'no-adapter'
  | 'minimum';

/** One that has been switched on. Those that happen only once happen once for each id, in each document or worker. */
export interface ActiveSimulation {
  id: string;
  what: Simulation;
}

export type ParsedSimulation =
  | { kind: 'out-of-memory'; bytes: number }
  | { kind: 'internal'; label: string | null }
  | { kind: 'device-lost'; afterMs: number }
  | { kind: 'no-adapter' }
  | { kind: 'minimum' };

export type SimulationKind = ParsedSimulation['kind'];

/** The event by which `open` gives the panel its simulations. */
export const SIMULATE_EVENT = 'webgpu-errors:simulate';

/** Powers of 1,024 under either name, so that `4MB` takes in a buffer of `4 * 1024 * 1024` bytes and none below. */
const SIZE_UNITS: [name: string, factor: number][] = [
  ['', 1],
  ['b', 1],
  ['kb', 2 ** 10],
  ['kib', 2 ** 10],
  ['mb', 2 ** 20],
  ['mib', 2 ** 20],
  ['gb', 2 ** 30],
  ['gib', 2 ** 30],
];

const CHOICES = 'out-of-memory=<size>, internal[=<label>], device-lost[=<time>], no-adapter or minimum';

function bytesOf(text: string): number | null {
  const [, digits, name = ''] = /^\s*(\d{0,15}\.?\d{1,15}) ?([a-z]*)\s*$/.exec(text.toLowerCase()) ?? [];
  const unit = SIZE_UNITS.find(([each]) => each === name);
  return digits !== undefined && unit ? +digits * unit[1] : null;
}

/** What `what` asks for, or a sentence on what is wrong with it. */
export function parseSimulation(what: unknown): ParsedSimulation | string {
  if (typeof what !== 'string') return `A simulation is a string: ${CHOICES}.`;
  const at = what.indexOf('=');
  const [kind, value] = at < 0 ? [what, null] : [what.slice(0, at), what.slice(at + 1)];
  switch (kind) {
    case 'out-of-memory': {
      const bytes = bytesOf(value ?? '0');
      return bytes === null ? `"${what}" needs a size such as 4096, 512KB, 4MB or 1GB.` : { kind, bytes };
    }
    case 'internal':
      return value === ''
        ? `"${what}" needs a pipeline's label. Without "=", it is the next pipeline.`
        : { kind, label: value };
    case 'device-lost': {
      const afterMs = millisecondsOf(value === null || value === 'now' ? '0' : value.toLowerCase());
      return afterMs === null ? `"${what}" needs ${A_TIME}.` : { kind, afterMs };
    }
    case 'no-adapter':
    case 'minimum':
      return value === null ? { kind } : `"${kind}" takes no value.`;
    default:
      return `"${what}" cannot be simulated. Use ${CHOICES}.`;
  }
}

/** Null for a simulation that is fine, and otherwise what is wrong with it. */
export function simulationFault(what: unknown): string | null {
  const parsed = parseSimulation(what);
  return typeof parsed === 'string' ? parsed : null;
}

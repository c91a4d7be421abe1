import type { CompilationMessage, Device, Location, ProblemKind, Severity } from '../report/types';

/**
 * Something that went wrong, as it was heard: nothing has been left out or folded yet. Copies of this code of different
 * versions pass these to each other, so the interface only ever grows.
 */
export interface Finding {
  kind: ProblemKind;
  message: string;
  /** Epoch milliseconds: when its call was made, or else when it was heard. */
  time: number;
  /** `error` unless given. */
  severity?: Severity;
  /** How many occurrences it stands for: 1 unless given, and 0 if it only adds to `delivered`. */
  count?: number;
  delivered?: number;
  call?: string | null;
  stack?: Location[];
  device?: Device;
  /** Whether a scope of the page's has caught it. */
  scope?: unknown;
  errorName?: string;
  reason?: string;
  simulated?: true;
  /** For a shader module. */
  compilation?: { messages: CompilationMessage[] };
  code?: string;
  /** Set where it is known to follow from another failure, whatever its wording. */
  causedBy?: unknown;
}

export type Tell = (finding: Finding) => void;

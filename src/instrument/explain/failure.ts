import type { Note, Problem, ProblemKind, Severity } from '../../report/types';
import type { Call } from '../calls/call';
import type { DeviceState } from '../devices';
import type { Command } from '../encoders/log';
import type { PageScope } from '../error-scopes';
import type { Tracked } from '../objects';
import { Object } from '../platform/builtins';
import { frames, stamp } from '../platform/clock';
import { fenced } from '../platform/faults';
import type { Entry } from '../problems/entry';

/** Another call that bears on a failure. */
export interface Link {
  role: string;
  call: Pick<Call, 'method' | 'trace'>;
  object?: Tracked;
  /** It is why the call failed, so a failure with another such call is another mistake. */
  blamed?: true;
}

/** A place in an encoder's log: a command, or one past the last for its finish(). */
export interface Place {
  encoder: Tracked;
  commands: Command[];
  index: number;
}

/** One occurrence of a problem, before it is folded with its repeats. */
export interface Failure {
  kind: ProblemKind;
  severity: Severity;
  message: string;
  call: Call | null;
  device: DeviceState | null;
  time: number;
  frame: number;
  /** The page's scope that caught it, and the innermost one that was open. */
  scope: PageScope | null;
  innermost: PageScope | null;
  place: Place | null;
  /** When we heard of it. A promise can be rejected by what the page did after the call. */
  answered: number;
  notes: Note[];
  /** Links that only the caller knows of; they lead the rest. */
  links: Link[];
  /** Tells repeats apart where the masked message does not. */
  distinction: string;
  details: Partial<Pick<Problem, 'errorName' | 'reason' | 'compilation' | 'advice'>>;
  /** Where it was filed; null before that, and when the record was full. */
  entry: Entry | null;
  /** It, or what it follows from, is waiting for a repeat that may bring its line. */
  held: boolean;
  /** What is to run once it has been filed; null from then on. */
  waiting: ((entry: Entry | null) => void)[] | null;
}

export function failureOf(kind: ProblemKind, message: string, call: Call | null, device: DeviceState | null): Failure {
  const time = call?.time ?? stamp();
  return {
    kind,
    severity: 'error',
    message,
    call,
    device,
    time,
    frame: call?.frame ?? frames.current,
    scope: null,
    innermost: null,
    place: null,
    answered: time,
    notes: [],
    links: [],
    distinction: '',
    details: {},
    entry: null,
    held: false,
    waiting: [],
  };
}

/** Runs `listener` with the failure's entry, or with null if the record had no room for it. */
export function afterFiling(failure: Failure, listener: (entry: Entry | null) => void): void {
  if (failure.held) failure.waiting ??= [];
  if (failure.waiting) failure.waiting.push(listener);
  else listener(failure.entry);
}

export function filed(failure: Failure, entry: Entry | null): void {
  const listeners = failure.waiting ?? [];
  Object.assign(failure, { entry, held: false, waiting: null });
  for (const listener of listeners) fenced('recording a problem', () => listener(entry));
}

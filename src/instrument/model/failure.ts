import type { ErrorFilter, Note, Occurrence, Problem, ProblemKind, Severity } from '../../report/types';
import { stamp } from '../platform/clock';
import { interfaceOf } from '../platform/realm';
import type { Call, CallSite } from './call';
import type { CommandPlace } from './command';
import type { TrackedDevice } from './device';
import type { Tracked } from './objects';
import type { PageScope } from './page-scope';

/** Another call that bears on a failure. The report shows it as a related call. */
export interface Link {
  /** A phrase that reads before the call, such as `destroyed by`. */
  role: string;
  call: CallSite;
  object?: Tracked;
  /** This call is why the other failed. Two failures that blame different calls are different mistakes. */
  blamed?: true;
  /** It is known to be one side of the mistake; see `Related.guilty`. */
  guilty?: true;
}

/** A stretch of a shader module's code. The report shows it as a related entry with the call `WGSL`. */
export interface Declaration {
  role: string;
  module: Tracked;
  span: { start: number; end: number };
}

/** A list of one link, or an empty list if there is no such call, so that it can be spread into a longer list. */
export function link(role: string, call: CallSite | null | undefined, object?: Tracked): Link[] {
  return call ? [{ role, call, object }] : [];
}

/** Like `link`, for a call that is to blame. */
export function blame(role: string, call: CallSite | null | undefined, object?: Tracked): Link[] {
  return call ? [{ role, call, object, blamed: true }] : [];
}

/** Like `link`, for a call that is the other side of the mistake. */
export function guiltyLink(role: string, call: CallSite | null | undefined, object?: Tracked): Link[] {
  return call ? [{ role, call, object, guilty: true }] : [];
}

/** One time that something went wrong. The repeats of a failure are folded into one problem of the report. */
export interface Failure {
  kind: ProblemKind;
  severity: Severity;
  message: string;
  /** The call that is at fault. */
  call: Call | null;
  /** The call for which the browser raised the error. For an encoder command that is the finish(); otherwise `call`. */
  raisedBy: Call | null;
  device: TrackedDevice | null;
  time: number;
  frame: number;
  /** The page's scope that caught it, and the innermost one that was open. */
  scope: PageScope | null;
  innermost: PageScope | null;
  /** For an encoder command: where it stands in the log. */
  place: CommandPlace | null;
  /** When we heard of it. This matters for a promise, which can be rejected by what the page did after the call. */
  answered: number;
  notes: Note[];
  /** Related calls that only the code which found the failure knows of. They are shown first. */
  links: Link[];
  /** Text that tells two mistakes apart where their messages differ only in labels and numbers. */
  distinction: string;
  /** Stands in for the message when failures are folded and muted, for advice whose wording changes with its values. */
  gist?: string;
  /** For advice: the declarations in WGSL that bear on it, which are shown ahead of `links`. */
  declarations?: Declaration[];
  /** For advice that "Pause here" can stop at. */
  accepted?: Occurrence['accepted'];
  details: Partial<Pick<Problem, 'errorName' | 'reason' | 'compilation' | 'advice' | 'layout' | 'simulated'>>;
}

/** It needs a call or a device, to know its frame. */
export function failureOf(
  kind: ProblemKind,
  message: string,
  call: Call | null,
  device: TrackedDevice | null,
): Failure {
  const time = call?.time ?? stamp();
  return {
    kind,
    severity: 'error',
    message,
    call,
    raisedBy: call,
    device,
    time,
    frame: call?.frame ?? device!.frames.current,
    scope: null,
    innermost: null,
    place: null,
    answered: time,
    notes: [],
    links: [],
    distinction: '',
    details: {},
  };
}

/** The filter of the scopes that catch this error. */
export function filterOf(error: GPUError): ErrorFilter {
  const type = interfaceOf(error);
  return type === 'GPUValidationError' ? 'validation' : type === 'GPUOutOfMemoryError' ? 'out-of-memory' : 'internal';
}

/**
 * Marks `call` as refused by the browser, and gives its failure. `innermost` is the page's scope at the time of the
 * call.
 */
export function markRefused(call: Call, error: GPUError, device: TrackedDevice, innermost: PageScope | null): Failure {
  const filter = filterOf(error);
  const failure = failureOf(filter, error.message, call, device);
  failure.innermost = innermost;
  failure.scope = innermost?.catchers[filter] ?? null;
  call.refused = true;
  if (call.result) call.result.pattern = null;
  return (call.failure = failure);
}

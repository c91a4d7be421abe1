/** What we compare in order to tell whether two failures are the same mistake. */
import type { Method } from '../model/method';
import type { Stack } from '../platform/trace';
import { leadingUpTo, objectsOf, shortFormOf, type CommandPlace } from '../model/command';
import { stateAt } from '../model/encoder-state';
import type { Cause } from './explain/causes';
import { placeOf } from './explain/command-links';
import type { Failure, Link } from '../model/failure';
import { mask } from '../diagnose/mask';
import { culpritsOf } from './explain/related';
import { hash } from '../platform/hash';
import { cleanLabel, Tracked } from '../model/objects';
import { String } from '../platform/builtins';
import { membersOf } from '../model/snapshot';
import { fenced } from '../platform/faults';
import { memoize } from '../platform/per-object';
import type { Entries } from './record/entries';
import { isObject } from '../platform/realm';

/** How a call can be recognised without its stack. */
export interface Traits {
  /** How its objects were made and what they are called; for a command, also its state, pass and debug groups. */
  objects: string;
  /** Its other arguments. */
  values: string;
  /** As `Call.ordinal`; for a command, that of its finish(). */
  ordinal: number;
  /** For a command, the methods that lead up to it. */
  position: number;
}

export interface FailureFacts {
  failure: Failure;
  /** The earlier failure that it only follows from. */
  cause: Cause | null;
  /** The calls that left its objects unusable, such as a destroy(). */
  culprits: Link[];
  /** The objects in force at a command. */
  bound: Tracked[];
  place: CommandPlace | null;
  /** The id of the scope that caught it. */
  scope: string | null;
  /** Its message without labels and numbers. */
  masked: string;
  /** Failures with different keys are different mistakes. */
  key: string;
  /**
   * The stack of the call, then of each culprit; null where none was taken. Failures that differ in one are different
   * mistakes.
   */
  stacks: (Stack | null)[];
  /** The methods that those stacks belong to. */
  methods: Method[];
  traits: Traits;
  /** All its traits as one string. */
  fingerprint: string;
}

const NO_TRAITS: Traits = { objects: '', values: '', ordinal: 0, position: 0 };
const LONGEST_TEXT = 200;

/** Pages often put the frame's number in a label. */
const withoutNumbers = (label: string): string => label.replace(/\d+/g, '0');

/** Writes out arguments as two strings: one for the GPU objects and one for all other values. */
function collect(value: unknown, into: { objects: string; values: string }): typeof into {
  if (value instanceof Tracked) into.objects += `${likenessOf(value)},`;
  else if (!isObject(value)) into.values += `${String(value).slice(-LONGEST_TEXT)},`;
  else for (const [, item] of membersOf(value)) collect(item, into);
  return into;
}

/** A hash of how an object was made. It is the same for an object that the page makes again in each frame. */
const likenessOf = memoize(({ type, label, created, canvasDescriptor }: Tracked): string => {
  const made =
    type === 'GPUDevice' || type.endsWith('Encoder') ? [] : [created?.target, created?.args, canvasDescriptor];
  const { objects, values } = collect(made, { objects: '', values: '' });
  return hash(`${type} ${withoutNumbers(label)} ${objects} ${values}`);
});

function boundAt({ place }: Failure): { bound: Tracked[]; groups: string[] } {
  if (!place) return { bound: [], groups: [] };
  const outline = shortFormOf(place);
  const levels = stateAt(outline).openLevels();
  const state = stateAt(outline)
    .inForce()
    .map(({ command }) => command);
  return {
    bound: [...state, ...levels.map(({ begun }) => begun).filter((begun) => begun !== null)].map(objectsOf).flat(),
    groups: levels.map(({ target, groups }) => [target.label, ...groups.map(({ args }) => cleanLabel(args[0]))].join()),
  };
}

function traitsOf({ call, place }: Failure, others: Tracked[], groups: string[]): Traits {
  if (!call) return NO_TRAITS;
  const { objects, values } = collect([call.target, call.args, others], { objects: '', values: '' });
  return {
    objects: hash(objects + withoutNumbers(groups.join())),
    values: hash(values),
    ordinal: call.ordinal,
    position: place ? leadingUpTo(place) : 0,
  };
}

const scopeIdOf = ({ scope }: Failure, { scopes }: Entries): string | null =>
  (scope && scopes.entryOf(scope)?.id) ?? null;

/** `causeId` is that of the problem in which `cause` was counted. */
export function factsOf(
  failure: Failure,
  cause: Cause | null,
  causeId: string | undefined,
  entries: Entries,
): FailureFacts {
  const { call, kind, message, device } = failure;
  const scope = scopeIdOf(failure, entries);
  const masked =
    failure.gist ??
    mask(message, call ? [...(call.result ? [call.result] : []), ...call.inputs] : []) + failure.distinction;
  const culprits = (!cause && fenced('finding related calls', () => culpritsOf(failure))) || [];
  const calls = call ? [call, ...culprits.map((culprit) => culprit.call)] : [];
  const { bound, groups } = boundAt(failure);
  const traits = traitsOf(
    failure,
    [...bound, ...culprits.map(({ object }) => object).filter((object) => object !== undefined)],
    groups,
  );
  const roles = culprits.map(({ role }) => role);
  return {
    failure,
    cause,
    culprits,
    bound,
    place: placeOf(failure),
    scope,
    masked,
    key: [kind, call?.method.name, entries.devices.idOf(device), scope, causeId, roles, hash(masked)].join(' '),
    stacks: calls.map(({ trace }) => trace?.format() ?? null),
    methods: calls.map(({ method }) => method),
    traits,
    fingerprint: `${traits.objects} ${traits.values} ${traits.ordinal} ${traits.position}`,
  };
}

/**
 * For a failure on which `factsOf` has had a fault. Very little can go wrong in it, and it folds only exact repeats.
 */
export function minimalFactsOf(failure: Failure, entries: Entries): FailureFacts {
  const { kind, call, message } = failure;
  const stack = fenced('reading a stack', () => call?.trace?.format().key);
  const nothing = {
    cause: null,
    culprits: [],
    bound: [],
    place: null,
    stacks: [],
    methods: [],
    traits: NO_TRAITS,
    fingerprint: '',
  };
  const scope = fenced('recording an error scope', () => scopeIdOf(failure, entries)) ?? null;
  return {
    ...nothing,
    failure,
    scope,
    masked: message,
    key: `${kind} ${call?.method.name} ${stack} ${scope} ${message}`,
  };
}

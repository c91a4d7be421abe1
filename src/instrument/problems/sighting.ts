/** What is known of one failure for telling which mistake it is. */
import type { Method } from '../calls/method';
import type { Stack } from '../calls/trace';
import { objectsOf } from '../encoders/log';
import { openLevels, stateInForce } from '../encoders/structure';
import type { Cause } from '../explain/causes';
import { placeOf } from '../explain/command-links';
import type { Failure, Link, Place } from '../explain/failure';
import { mask } from '../explain/mask';
import { culpritsOf } from '../explain/related';
import { hash } from '../platform/hash';
import { cleanLabel, Tracked } from '../objects';
import { Math, Object, String, WeakMap } from '../platform/builtins';
import { fenced } from '../platform/faults';
import { isObject } from '../platform/realm';

/** How a call can be recognised without its stack. */
export interface Traits {
  /** How its objects were made and what they are called; for a command, also its state, pass and debug groups. */
  objects: string;
  /** Its other arguments. */
  values: string;
  /** Which call of its method it is in its frame; for a command, which finish(). */
  ordinal: number;
  /** For a command, the methods that lead up to it. */
  position: number;
}

export interface Sighting {
  failure: Failure;
  /** The earlier failure that it only follows from. */
  cause: Cause | null;
  /** The calls that left its objects unusable, such as a destroy(). */
  culprits: Link[];
  /** The objects in force at a command. */
  bound: Tracked[];
  place: Place | null;
  scope: string | null;
  masked: string;
  /** Failures that differ in this are different mistakes. */
  key: string;
  /** So are those that differ in one of these: the stack of the call, then of each culprit. Null where none was taken. */
  stacks: (Stack | null)[];
  methods: Method[];
  traits: Traits;
  /** All its traits in one. */
  fingerprint: string;
}

const NO_TRAITS: Traits = { objects: '', values: '', ordinal: 0, position: 0 };
const LONGEST_TEXT = 200;

/** Labels often count frames. */
const withoutNumbers = (label: string): string => label.replace(/\d+/g, '0');

/** Writes out arguments, the objects apart from the rest. */
function collect(value: unknown, into: { objects: string; values: string }): typeof into {
  if (value instanceof Tracked) into.objects += `${portraitOf(value)},`;
  else if (!isObject(value)) into.values += `${String(value).slice(-LONGEST_TEXT)},`;
  else for (const [key, item] of Object.entries(value)) if (key !== 'label') collect(item, into);
  return into;
}

const portraits = new WeakMap<Tracked, string>();

/** The same for an object that the page makes again in each frame. */
function portraitOf(object: Tracked): string {
  if (!portraits.has(object)) {
    const { type, label, created, canvasDescriptor } = object;
    const made =
      type === 'GPUDevice' || type.endsWith('Encoder') ? [] : [created?.target, created?.args, canvasDescriptor];
    const { objects, values } = collect(made, { objects: '', values: '' });
    portraits.set(object, hash(`${type} ${withoutNumbers(label)} ${objects} ${values}`));
  }
  return portraits.get(object)!;
}

function boundAt({ place }: Failure): { bound: Tracked[]; groups: string[] } {
  if (!place) return { bound: [], groups: [] };
  const { encoder, commands, index } = place;
  const levels = openLevels(encoder, commands, index);
  const state = commands[index] ? stateInForce(commands, index).map(({ command }) => command) : [];
  return {
    bound: [...state, ...levels.map(({ begun }) => begun).filter((begun) => begun !== null)].map(objectsOf).flat(),
    groups: levels.map(({ target, groups }) => [target.label, ...groups.map(({ args }) => cleanLabel(args[0]))].join()),
  };
}

function traitsOf({ call, place }: Failure, others: Tracked[], groups: string[]): Traits {
  if (!call) return NO_TRAITS;
  const { objects, values } = collect([call.target, call.args, others], { objects: '', values: '' });
  let leadingUp = 0;
  for (let at = 0; place && at < place.index; at++)
    leadingUp = (Math.imul(leadingUp, 31) + place.commands[at]!.method.id + 1) | 0;
  return {
    objects: hash(objects + withoutNumbers(groups.join())),
    values: hash(values),
    ordinal: call.ordinal,
    position: leadingUp,
  };
}

export function sightingOf(failure: Failure, cause: Cause | null): Sighting {
  const { call, kind, message, device } = failure;
  const scope = failure.scope?.entry()?.id ?? null;
  const masked =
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
    key: [kind, call?.method.name, device?.id, scope, cause?.failure.entry?.problem.id, roles, hash(masked)].join(' '),
    stacks: calls.map(({ trace }) => trace?.format() ?? null),
    methods: calls.map(({ method }) => method),
    traits,
    fingerprint: `${traits.objects} ${traits.values} ${traits.ordinal} ${traits.position}`,
  };
}

/** For a failure on which `sightingOf` has failed. It needs next to nothing to work, and folds only exact repeats. */
export function bareSighting(failure: Failure): Sighting {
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
  const scope = fenced('recording an error scope', () => failure.scope?.entry()?.id) ?? null;
  return {
    ...nothing,
    failure,
    scope,
    masked: message,
    key: `${kind} ${call?.method.name} ${stack} ${scope} ${message}`,
  };
}

/**
 * The shape of the report's entries, for all that comes from a page or a file. Unknown fields are dropped and missing
 * details get defaults, so that releases can read each other's output. Long texts and lists are cut, not refused:
 * one large label must not cost the problems around it.
 */
import * as v from 'valibot';
import { clipExactly } from './clip';
import { LIMITS } from './limits';
import { printableLine } from './printable';
import type {
  AdviceRule,
  Argument,
  CompilationMessage,
  Device,
  Examination,
  GpuObject,
  InvisibleReason,
  Location,
  NoteCode,
  Occurrence,
  Pause,
  Problem,
  Related,
  Scope,
  Shader,
  Source,
  TypeLayout,
  Value,
} from './types';

export type Schema<T> = v.GenericSchema<unknown, T>;

/** A member that may be missing in the input, but never is in the output. */
export type Defaulted<T> = v.OptionalSchema<Schema<T>, () => T>;

const MAX_ID_LENGTH = 256;
const MAX_VALUE_DEPTH = 24;
/** The last moment that a Date can hold. */
const MAX_TIME = 8.64e15;

/** Text may exceed its limit by this much, so that a mark which the recorder added when cutting it is not cut again. */
const MARK_LENGTH = 64;

const cut = (value: string, limit: number): string =>
  value.length > limit + MARK_LENGTH ? clipExactly(value, limit + 1) : value;

export const text = (limit: number): Schema<string> =>
  v.pipe(
    v.string(),
    v.transform((value) => cut(value, limit)),
  );

/** Cuts before it checks, so that a huge list costs no more than a full one. */
export const list = <T>(item: Schema<T>, limit: number): Schema<T[]> =>
  v.pipe(
    v.unknown(),
    v.transform((value) => (Array.isArray(value) ? value.slice(0, limit) : value)),
    v.array(item),
  );

const listOrEmpty = <T>(item: Schema<T>, limit: number): Defaulted<T[]> => v.optional(list(item, limit), () => []);
const orNull = <T>(schema: Schema<T>): Defaulted<T | null> => v.optional(v.nullable(schema), () => null);
const absentIfNull = <T>(schema: Schema<T>): v.OptionalSchema<Schema<T | undefined>, undefined> =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );

/** For sets that later releases may add to. */
const openSet = <T extends string>(): Schema<T> => text(LIMITS.label) as Schema<T>;

export const id = v.pipe(v.string(), v.maxLength(MAX_ID_LENGTH, `an id has at most ${MAX_ID_LENGTH} characters`));
export const whole = v.pipe(v.number(), v.safeInteger('expected a whole number'), v.minValue(0, 'expected 0 or more'));
export const time = v.pipe(v.number(), v.minValue(0), v.maxValue(MAX_TIME));
const label = text(LIMITS.label);
const message = text(LIMITS.message);
const url = text(LIMITS.url);
const severity = v.picklist(['error', 'warning', 'info']);

const asText = (input: unknown): Value => ({ $text: String(input) });

function boundValue(input: unknown, depth: number): Value {
  if (typeof input === 'string') return cut(input, LIMITS.message);
  if (typeof input === 'boolean' || input === null) return input;
  if (typeof input === 'number' && Number.isFinite(input)) return input;
  if (typeof input !== 'object') return asText(input);
  if (depth >= MAX_VALUE_DEPTH) return { $text: '…' };
  // One more than the limit, since the recorder ends a cut sequence with a count of the rest.
  if (Array.isArray(input)) return Array.from(input.slice(0, LIMITS.items + 1), (item) => boundValue(item, depth + 1));
  const { $object, $text, ...members } = input as Record<string, unknown>;
  if (typeof $object === 'string') return { $object: $object.slice(0, MAX_ID_LENGTH) };
  if (typeof $text === 'string') return { $text: cut($text, LIMITS.message) };
  return Object.fromEntries(
    Object.entries(members)
      .slice(0, LIMITS.items + 1)
      .map(([name, member]) => [cut(name, LIMITS.label), boundValue(member, depth + 1)]),
  );
}

const value: Schema<Value> = v.pipe(
  v.unknown(),
  v.transform((input) => boundValue(input, 0)),
);

export const location: Schema<Location> = v.object({
  url,
  line: whole,
  column: whole,
  function: absentIfNull(label),
  generated: absentIfNull(v.object({ url, line: whole, column: whole })),
  ignored: v.optional(v.boolean()),
  async: absentIfNull(openSet<'awaiting' | 'scheduled'>()),
  unmapped: absentIfNull(v.literal(true)),
});

const stack = listOrEmpty(location, LIMITS.stackFrames);

const argument: Schema<Argument> = v.object({ name: label, value });
const args = listOrEmpty(argument, LIMITS.items);

const related: Schema<Related> = v.object({
  role: label,
  call: label,
  location: orNull(location),
  object: absentIfNull(id),
  stack: v.optional(list(location, LIMITS.stackFrames)),
  guilty: absentIfNull(v.literal(true)),
  wgsl: absentIfNull(v.object({ text: label, line: whole, column: whole })),
});

const layout: Schema<TypeLayout> = v.object({
  type: label,
  size: whole,
  rows: list(
    v.object({
      name: label,
      type: label,
      offset: whole,
      size: whole,
      value: absentIfNull(label),
      wrong: absentIfNull(v.literal(true)),
    }),
    LIMITS.items,
  ),
});

/** A hash that the panel sends back to the page, where it must still match. So it is never cut. */
const token = v.pipe(v.string(), v.maxLength(LIMITS.message));

export const occurrenceSchema: Schema<Occurrence> = v.object({
  call: token,
  site: orNull(token),
  args: token,
  state: token,
  place: orNull(token),
  accepted: absentIfNull(v.object({ anyArguments: absentIfNull(v.literal(true)), notFiniteAt: absentIfNull(whole) })),
});

const compilationMessage: Schema<CompilationMessage> = v.object({
  type: severity,
  message,
  lineNum: v.optional(whole, 0),
  linePos: v.optional(whole, 0),
  offset: v.optional(whole, 0),
  length: v.optional(whole, 0),
  origin: absentIfNull(location),
});
const compilationMessages = listOrEmpty(compilationMessage, LIMITS.compilationMessages);

export const problemSchema: Schema<Problem> = v.object({
  id,
  kind: v.picklist([
    'validation',
    'out-of-memory',
    'internal',
    'exception',
    'rejection',
    'compilation',
    'device-lost',
    'advice',
  ]),
  severity,
  message,
  count: whole,
  call: orNull(label),
  location: orNull(location),
  stack,
  lead: absentIfNull(location),
  explanation: absentIfNull(message),
  simulated: absentIfNull(v.literal(true)),
  noticed: absentIfNull(v.boolean()),
  layout: absentIfNull(layout),
  debugGroups: listOrEmpty(label, LIMITS.debugGroups),
  scope: orNull(id),
  causedBy: orNull(id),
  related: listOrEmpty(related, LIMITS.related),
  source: v.optional(id, ''),
  device: orNull(id),
  devices: absentIfNull(list(id, LIMITS.devices)),
  args,
  objects: listOrEmpty(id, LIMITS.items),
  invalidObject: orNull(id),
  delivered: v.optional(whole, 0),
  time: v.optional(time, 0),
  frame: v.optional(whole, 0),
  lastFrame: v.optional(whole, 0),
  notes: listOrEmpty(v.object({ code: openSet<NoteCode>(), text: message }), LIMITS.related),
  signature: v.optional(token, ''),
  occurrence: orNull(occurrenceSchema),
  labels: absentIfNull(list(label, LIMITS.labels)),
  moreLabels: absentIfNull(v.literal(true)),
  errorName: absentIfNull(label),
  reason: absentIfNull(label),
  command: absentIfNull(
    v.object({
      encoder: id,
      pass: orNull(id),
      position: whole,
      total: whole,
      before: listOrEmpty(v.object({ call: label, args, location: orNull(location) }), LIMITS.related),
      bound: absentIfNull(list(v.object({ slot: label, index: whole, object: id }), LIMITS.items)),
    }),
  ),
  compilation: absentIfNull(v.object({ shader: id, messages: compilationMessages })),
  advice: absentIfNull(
    v.object({
      rule: openSet<AdviceRule>(),
      fix: message,
      problems: listOrEmpty(id, LIMITS.items),
      snippet: absentIfNull(message),
      reason: absentIfNull(openSet<InvisibleReason>()),
    }),
  ),
});

const deviceLimits: Schema<Record<string, number>> = v.pipe(
  v.record(v.pipe(v.string(), v.maxLength(LIMITS.label)), v.pipe(v.number(), v.finite())),
  v.transform((limits) => Object.fromEntries(Object.entries(limits).slice(0, LIMITS.items))),
);

export const deviceSchema: Schema<Device> = v.object({
  id,
  source: v.optional(id, ''),
  label: v.optional(label, ''),
  name: v.optional(label, 'Device'),
  adapter: v.nullish(
    v.object({
      vendor: v.optional(label, ''),
      architecture: v.optional(label, ''),
      device: v.optional(label, ''),
      description: v.optional(label, ''),
      isFallbackAdapter: v.optional(v.boolean(), false),
    }),
    {},
  ),
  features: listOrEmpty(label, LIMITS.items),
  limits: v.optional(deviceLimits, {}),
  created: orNull(location),
  lost: orNull(v.object({ reason: v.optional(label, 'unknown'), message: v.optional(message, '') })),
});

export const scopeSchema: Schema<Scope> = v.object({
  id,
  device: v.optional(id, ''),
  filter: v.picklist(['validation', 'out-of-memory', 'internal']),
  parent: orNull(id),
  pushed: orNull(location),
  popped: orNull(location),
  count: v.optional(whole, 1),
  open: v.optional(whole, 0),
  given: listOrEmpty(id, LIMITS.problems),
});

export const objectSchema: Schema<GpuObject> = v.object({
  id,
  type: label,
  label: v.optional(label, ''),
  name: v.optional(label, ''),
  device: orNull(id),
  descriptor: v.optional(value, null),
  state: v.optional(v.picklist(['valid', 'invalid', 'destroyed']), 'valid'),
  createdBy: orNull(label),
  created: orNull(location),
  parent: absentIfNull(id),
});

export const shaderSchema: Schema<Shader> = v.pipe(
  v.object({
    id,
    device: orNull(id),
    label: v.optional(label, ''),
    name: v.optional(label, 'ShaderModule'),
    code: v.string(),
    truncated: v.optional(v.boolean(), false),
    messages: compilationMessages,
    created: orNull(location),
    stack,
  }),
  v.transform((shader) =>
    shader.code.length > LIMITS.shaderCode
      ? { ...shader, code: shader.code.slice(0, LIMITS.shaderCode), truncated: true }
      : shader,
  ),
);

const pause: Schema<Pause> = v.object({
  id,
  state: v.picklist(['paused', 'resumed']),
  timing: v.picklist(['in-call', 'after-call']),
  why: message,
  call: orNull(label),
  location: orNull(location),
  stack,
  message: orNull(message),
  problem: orNull(id),
  breakpoint: orNull(id),
});

export const examinationSchema: Schema<Examination> = v.object({
  state: openSet<Examination['state']>(),
  frames: v.optional(whole, 0),
  draws: v.optional(whole, 0),
  examined: v.optional(whole, 0),
  invisible: v.optional(whole, 0),
  skipped: listOrEmpty(v.object({ why: message, count: whole, location: orNull(location), stack }), LIMITS.items),
});

const omitted = v.optional(whole, 0);

export const sourceSchema: Schema<Source> = v.object({
  id: v.pipe(id, v.nonEmpty('expected an id')),
  kind: v.picklist(['page', 'frame', 'worker', 'shared-worker', 'service-worker']),
  url,
  userAgent: v.optional(label, ''),
  mode: v.optional(v.picklist(['idle', 'light', 'recording']), 'recording'),
  startedLate: v.optional(v.boolean(), false),
  uncaptured: v.optional(whole, 0),
  activity: v.optional(whole, 0),
  omitted: v.optional(
    v.object({ problems: omitted, scopes: omitted, objects: omitted, shaders: omitted, devices: omitted }),
    {},
  ),
  pause: orNull(pause),
  missedPause: absentIfNull(pause),
  submits: absentIfNull(whole),
  recorder: absentIfNull(label),
  faults: absentIfNull(v.object({ count: whole, first: v.optional(message, '') })),
  simulations: absentIfNull(list(v.object({ what: label, hits: whole }), LIMITS.items)),
  examination: absentIfNull(examinationSchema),
  firstExamination: absentIfNull(examinationSchema),
});

/**
 * Gives the checked value, or throws what `fail` makes of the first mismatch, such as `problems[3].count is missing`.
 */
export function check<T>(schema: Schema<T>, input: unknown, fail: (reason: string) => Error): T {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = (issue.path ?? [])
    .map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
  const subject = path || 'the value';
  if (issue.input === undefined) throw fail(quoteSafely(`${subject} is missing`));
  const detail = issue.kind === 'schema' ? `expected ${issue.expected}, found ${issue.received}` : issue.message;
  throw fail(quoteSafely(`${subject}: ${detail}`));
}

/** For an error message that quotes untrusted input, and may be printed in a terminal. */
export const quoteSafely = (reason: string): string => printableLine(cut(reason, 240));

/** Writes out all that the report shows of one failure. */
import { clipExactly } from '../../report/clip';
import { quoteDeclaration } from '../../report/declaration';
import { isDependency } from '../../report/dependency';
import { LIMITS } from '../../report/limits';
import type { CommandContext, Note, Problem, Related } from '../../report/types';
import { callOf, objectsOf, type CommandPlace } from '../model/command';
import { stateAt } from '../model/encoder-state';
import { shaderCodeOf } from '../model/descriptors';
import type { Declaration, Link } from '../model/failure';
import { Math, Number } from '../platform/builtins';
import { faults, fenced } from '../platform/faults';
import { hash } from '../platform/hash';
import { locationOf, stackFramesOf } from '../platform/trace';
import { debugGroupsOf } from './explain/command-links';
import { occurrenceOf, siteOf } from './explain/occurrence';
import { relatedTo } from './explain/related';
import type { FailureFacts } from './failure-facts';
import { evidentGuilt } from './guilt/evident';
import type { ObjectEntries } from './record/object-entries';

const COMMANDS_BEFORE = 5;
/** Below this many frames, the stack of a related call keeps only those that may be the user's own. */
const RELATED_TOP_FRAMES = 16;

export const NO_STACK: Note = {
  code: 'no-stack',
  text: "This call ran too often for a stack to be taken each time. Its line is filled in when it next fails, and stacks: 'always' gives it at once.",
};

const DEEP_STACK: Note = { code: 'truncated', text: 'The stack is very deep, so some of its entries are left out.' };

export const FAULT: Note = {
  code: 'fault',
  text: 'WebGPU Errors itself failed while explaining this, so details are missing.',
};

/** The fields of a problem that come from a single one of its failures. */
export type Details = Omit<
  Problem,
  'id' | 'kind' | 'count' | 'scope' | 'causedBy' | 'source' | 'device' | 'delivered' | 'time' | 'frame' | 'lastFrame'
>;

export function toRelated({ role, call, object, guilty }: Link, objects: ObjectEntries): Related {
  const stack = stackFramesOf(call.trace).filter(({ url }, at) => at < RELATED_TOP_FRAMES || !isDependency(url));
  const id = object && objects.add(object);
  const location = stack[0] ?? null;
  return { role, call: call.method.name, location, stack, ...(id && { object: id }), ...(guilty && { guilty }) };
}

/** Its location is left to a reader of the report, who has the page's sources. */
export function toDeclared({ role, module, span }: Declaration, objects: ObjectEntries): Related {
  const wgsl = quoteDeclaration(shaderCodeOf(module), span);
  return {
    role,
    call: 'WGSL',
    location: null,
    object: objects.add(module) ?? objects.idOf(module),
    guilty: true,
    wgsl,
  };
}

function boundAt(place: CommandPlace, objects: ObjectEntries): NonNullable<CommandContext['bound']> {
  return stateAt(place)
    .inForce()
    .flatMap(({ slot, index, command }) => {
      const [bound] = objectsOf(command);
      const object = slot && bound && Number.isInteger(index) && index >= 0 && objects.add(bound);
      return object ? [{ slot, index, object }] : [];
    });
}

function commandContext(place: CommandPlace, objects: ObjectEntries): CommandContext | undefined {
  const { encoder, commands, index } = place;
  const command = commands[index];
  if (!command) return undefined;
  const { target } = command;
  const siblings = commands.filter((other) => other.target === target);
  return {
    encoder: objects.add(encoder) ?? objects.idOf(encoder),
    pass: target === encoder ? null : objects.add(target),
    position: siblings.indexOf(command) + 1,
    total: siblings.length,
    before: commands.slice(Math.max(0, index - COMMANDS_BEFORE), index).map((other) => ({
      call: other.method.name,
      args: objects.describeArguments(callOf(other, 0)),
      location: locationOf(other.trace),
    })),
    ...(command.method.spec.reads && { bound: boundAt(place, objects) }),
  };
}

/** Each part is fenced by itself, so that a fault of ours costs only that part. */
export function detailsOf(facts: FailureFacts, objects: ObjectEntries): Details {
  const { failure, masked, cause } = facts;
  const { call, place, kind, message } = failure;
  const faultsBefore = faults.count;
  const stack = fenced('reading a stack', () => stackFramesOf(call?.trace)) ?? [];
  const namedObjects = (): string[] =>
    [...(call?.result ? [call.result] : []), ...(call?.inputs ?? [])]
      .filter(({ type }) => type !== 'GPUDevice' && type !== 'GPUQueue')
      .slice(0, LIMITS.items)
      .map((object) => objects.add(object))
      .filter((id) => id !== null);
  const command = place && fenced('describing a command', () => commandContext(place, objects));
  const guilt = fenced('finding the guilty call', () => (cause ? null : evidentGuilt(failure, facts.culprits)));
  const isTypeError = failure.details.errorName === 'TypeError';
  const related = (): Related[] => [
    ...(failure.declarations ?? []).map((each) => toDeclared(each, objects)),
    ...relatedTo(failure, guilt?.links).map((link) => toRelated(link, objects)),
  ];
  const canPause = kind !== 'advice' || (failure.accepted !== undefined && stack.length > 0);
  const details: Details = {
    severity: failure.severity,
    message: clipExactly(message, LIMITS.message),
    call: call?.method.name ?? null,
    location: stack[0] ?? null,
    stack,
    ...(guilt?.explanation && { explanation: guilt.explanation }),
    related: fenced('finding related calls', related) ?? [],
    notes: [...failure.notes],
    signature: `${fenced('reading a stack', () => siteOf(call))}.${hash(kind + masked)}`,
    occurrence: (canPause && fenced('describing an occurrence', () => occurrenceOf(failure))) || null,
    ...(command && { command }),
    debugGroups: fenced('finding debug groups', () => debugGroupsOf(facts.place)) ?? [],
    args: (call && fenced('describing arguments', () => objects.describeArguments(call, isTypeError))) ?? [],
    objects: fenced('describing objects', namedObjects) ?? [],
    invalidObject: fenced('describing objects', () => cause?.object && objects.add(cause.object)) ?? null,
  };
  if (call && !call.trace) details.notes.push(NO_STACK);
  if (stack.length > 0 && call?.trace?.format().isCut) details.notes.push(DEEP_STACK);
  if (message.length > LIMITS.message) {
    details.notes.push({ code: 'truncated', text: `The message was cut at ${LIMITS.message} characters.` });
  }
  if (faults.count > faultsBefore && !details.notes.includes(FAULT)) details.notes.push(FAULT);
  return details;
}

import type { Call } from '../../model/call';
import type { Tracked } from '../../model/objects';
import { LogDigest } from '../../patterns/log-digest';
import { Set } from '../../platform/builtins';
import { blame, link, type Failure, type Link } from '../../model/failure';
import { isNamedIn } from '../../diagnose/mask';
import { usesIn, type Use } from '../../model/resources';

/** How many objects the explanation of a failed submit names at most. */
const MOST_SUSPECTS = 4;

/** Of several objects that were unusable, the browser's error is about those that it names, if it names any. */
export function namedOrAll<T extends { object?: Tracked }>(suspects: T[], message: string): T[] {
  const named = suspects.filter(({ object }) => object && isNamedIn(message, object));
  return named.length > 0 ? named : suspects;
}

/** What had happened to an object, by `time`, that makes it unusable. */
export function stateLinks(object: Tracked, time: number): Link[] {
  if (!object.destroyed && !object.events && !object.mappedAt(time)) return [];
  return [
    ...blame('destroyed by', object.destroyedBefore(time), object),
    ...blame('mapped by', object.destroyedBefore(time) ? null : object.mappedAt(time), object),
    ...blame('already submitted by', object.latest(time, 'submit'), object),
    ...blame('already finished by', object.latest(time, 'finish'), object),
    ...blame('already ended by', object.latest(time, 'end'), object),
    ...blame('already used up by', object.latest(time, 'consume'), object),
  ];
}

/** What happened to the object that the call was made on, beyond `stateLinks`. */
export function targetLinks(call: Call, answered: number): Link[] {
  const { target, time } = call;
  if (!target) return [];
  const mapped = target.mappedAt(time);
  const range = target.latest(time, 'range');
  // What aborts a pending map is the first unmap after it.
  const aborted = target.events?.find(
    (event) => event.time > time && event.time < answered && event.method.spec.effect === 'unmap',
  );
  const configured = target.latest(time, 'configure', 'unconfigure');
  return [
    ...blame('unmapped by', aborted, target),
    // Being unmapped is wrong only for a call that needs a mapping.
    ...(call.method.spec.effect === 'range' ? blame : link)(
      'unmapped by',
      aborted || mapped ? null : target.latest(time, 'unmap'),
      target,
    ),
    ...blame('destroyed by', target.destroyedBefore(answered), target),
    ...link('range taken by', mapped && range && range.time > mapped.time ? range : null, target),
    ...(configured?.method.spec.effect === 'configure'
      ? link('configured by', configured, target)
      : blame('unconfigured by', configured, target)),
  ];
}

/** Where these were made either says nothing about a failure, or is shown by a link of its own. */
const NOT_LINKED = ['GPUDevice', 'GPUQueue', 'GPUAdapter', 'GPUCanvasContext'];

/** Where the objects were made, then what they were made from, down to pipelines and canvas configurations. */
export function creationLinks(objects: Tracked[], most: number): Link[] {
  const links: Link[] = [];
  const queue = new Set(objects);
  for (const object of queue) {
    const { created } = object;
    if (links.length >= most) break;
    if (!created || NOT_LINKED.includes(object.type)) continue;
    // A view is only a go-between, so its texture stands in its place, and the view follows.
    for (const each of object.type === 'GPUTextureView' && created.target ? [created.target, object] : [object]) {
      links.push(...link(each.fromCanvas ? 'obtained by' : 'created by', each.created, each));
    }
    links.push(...link('canvas configured by', created.after, object));
    // An automatic layout is defined by its pipeline, so the pipeline is listed right here, ahead of all the resources.
    if (object.type === 'GPUBindGroupLayout' && created.target?.type !== 'GPUDevice') {
      links.push(...link('automatic layout of the pipeline created by', created.target?.created, created.target!));
    }
    created.inputs.forEach((input) => queue.add(input));
  }
  return links;
}

export const usesOfSubmit = (call: Call): Use[] =>
  call.operands.flatMap((buffer) => usesIn(buffer.log?.commands() ?? []));

/** Where it can, this reads the logs without decoding them. */
function objectsOfSubmit(call: Call): Tracked[] {
  const digest = new LogDigest();
  return call.operands.flatMap(({ log }) => {
    if (!log) return [];
    const resources = digest.sumUpAll(log, call.time, Infinity);
    return digest.whole ? resources : usesIn(log.commands()).map(({ object }) => object);
  });
}

/** For a failed submit: the resources that were not usable. It runs for every repeat. */
export function unusableAtSubmit({ call, time, message }: Failure): Tracked[] {
  const unusable = objectsOfSubmit(call!).filter((object) => stateLinks(object, time).length > 0);
  const suspects = namedOrAll(
    [...new Set(unusable)].map((object) => ({ object })),
    message,
  );
  return suspects.slice(0, MOST_SUSPECTS).map(({ object }) => object);
}

/**
 * For a failed submit: the canvas textures and external textures that it used. Nothing tells us when these expire, so
 * there are none if anything else explains the failure.
 */
export function expiringAtSubmit(failure: Failure): Use[] {
  const { call, time, device } = failure;
  const explained = call!.operands.some(
    (buffer) => buffer.latest(time, 'submit') || buffer.created?.refused || buffer.device !== device,
  );
  if (explained || unusableAtSubmit(failure).length > 0) return [];
  return usesOfSubmit(call!).filter(({ object }) => object.fromCanvas || object.type === 'GPUExternalTexture');
}

/** For a failed submit: each resource that was not usable, with the command that used it. */
export function submitLinks(failure: Failure): Link[] {
  const { call, time } = failure;
  const uses = usesOfSubmit(call!);
  const unusable = unusableAtSubmit(failure).flatMap((object) => uses.find((use) => use.object === object) ?? []);
  const suspects = unusable.length > 0 ? unusable : expiringAtSubmit(failure);
  return suspects.slice(0, MOST_SUSPECTS).flatMap(({ object, command }) => {
    const made = creationLinks([object], 2);
    const state = stateLinks(object, time);
    const carriers = uses.filter((use) => use.command === command && use.object.created?.inputs.includes(object));
    return [
      ...(state.length > 0 ? state : made.slice(0, 1)),
      ...link('used by', command, object),
      ...made,
      ...carriers.slice(0, 2).flatMap((use) => link('created by', use.object.created, use.object)),
    ];
  });
}

/** An object of another device, with where each of the two devices came from. */
export function foreignLinks({ call, device }: Failure): Link[] {
  const foreign = call?.operands.find((object) => device && object.device && object.device !== device);
  if (!foreign) return [];
  const other = foreign.device!.tracked;
  return [
    ...link('created on another device by', foreign.created, foreign),
    ...link('requested by', other.created, other),
  ];
}

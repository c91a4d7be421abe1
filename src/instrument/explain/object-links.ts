import type { Call } from '../calls/call';
import type { Tracked } from '../objects';
import type { Failure, Link } from './failure';
import { usesIn } from './resources';

/** Objects that a failed submit names, at most. */
const MOST_SUSPECTS = 4;

export function link(role: string, call: Link['call'] | null | undefined, object?: Tracked): Link[] {
  return call ? [{ role, call, object }] : [];
}

/** What had happened to an object, by `time`, that makes it unusable. */
export function stateLinks(object: Tracked, time: number): Link[] {
  return [
    ...link('destroyed by', object.destroyedBefore(time), object),
    ...link('mapped by', object.destroyedBefore(time) ? null : object.mappedAt(time), object),
    ...link('already submitted by', object.latest(time, 'submit'), object),
    ...link('already finished by', object.latest(time, 'finish'), object),
    ...link('already ended by', object.latest(time, 'end'), object),
    ...link('already used up by', object.latest(time, 'consume'), object),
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
    ...link('unmapped by', aborted ?? (mapped ? null : target.latest(time, 'unmap')), target),
    ...link('destroyed by', target.destroyedBefore(answered), target),
    ...link('range taken by', mapped && range && range.time > mapped.time ? range : null, target),
    ...link(configured?.method.spec.effect === 'configure' ? 'configured by' : 'unconfigured by', configured, target),
  ];
}

/** These say nothing about a failure, or have a link of their own. */
const UNTELLING = ['GPUDevice', 'GPUQueue', 'GPUAdapter', 'GPUCanvasContext'];

/** Where the objects were made, then what they were made from, down to pipelines and canvas configurations. */
export function creationLinks(objects: Tracked[], most: number): Link[] {
  const links: Link[] = [];
  const queue = new Set(objects);
  for (const object of queue) {
    const { created } = object;
    if (links.length >= most) break;
    if (!created || UNTELLING.includes(object.type)) continue;
    links.push(...link(object.fromCanvas ? 'obtained by' : 'created by', created, object));
    links.push(...link('canvas configured by', created.after, object));
    // An automatic layout is only a step on the way to its pipeline, which must not wait behind every resource.
    if (object.type === 'GPUBindGroupLayout' && created.target?.type !== 'GPUDevice') {
      links.push(...link('automatic layout of the pipeline created by', created.target?.created, created.target!));
    }
    created.inputs.forEach((input) => queue.add(input));
  }
  return links;
}

/** For a failed submit: each resource that was not usable, with the command that used it. */
export function submitLinks({ call, time, device }: Failure): Link[] {
  const uses = call!.operands.flatMap((buffer) => usesIn(buffer.log?.commands() ?? []));
  const unusable = uses.filter(({ object }) => stateLinks(object, time).length > 0);
  // Nothing tells us when these expire, so they are named only when nothing else explains the failure.
  const expiring = uses.filter(({ object }) => object.fromCanvas || object.type === 'GPUExternalTexture');
  const explained = call!.operands.some(
    (buffer) => buffer.latest(time, 'submit') || buffer.created?.refused || buffer.device !== device,
  );
  const suspects = unusable.length > 0 || explained ? unusable : expiring;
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

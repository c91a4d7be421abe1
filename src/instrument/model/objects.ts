import { LIMITS } from '../../report/limits';
import { Boolean, Map, Object, String, WeakRef } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { Effect } from '../spec/methods';
import type { Bindings } from './bindings';
import type { Call } from './call';
import type { CommandLog } from './command-log';
import type { TrackedDevice } from './device';
import type { LazyTracked } from './lazy-tracked';
import { nextNumber } from './numbering';
import type { Pattern } from './pattern';
import { tag, tagBinding, tagOf } from './tag';

/** A verdict arrives up to two frames after its call, and must still find the state that the object had then. */
const EVENTS_KEPT = 12;

/** Only the first of these counts: a second submit of a command buffer changes nothing, and is itself the mistake. */
const ONLY_ONCE: Effect[] = ['submit', 'finish', 'end', 'consume'];

/**
 * The name of each WebGPU interface, by its prototype. It is global, as the tags are, since the hot path identifies
 * objects without a recorder at hand.
 */
export const knownTypes = new Map<unknown, string>();

/** What we know about one GPU object. The object keeps this alive, never the other way round. */
export class Tracked {
  // What each routine call reads comes first, so that it shares a line of the processor's cache.
  /** A buffer's size, and -1 for any other object. */
  size = -1;
  destroyed: Call | null = null;
  /** It is a buffer that is mapped now, or waiting to be. A mapAsync counts even if the browser has refused it. */
  mapped = false;
  /** How often the page has written to a buffer, by writeBuffer or through a mapped range. */
  writes = 0;

  // `patterns/` owns these four.
  /** Null until something asks for it, while its verdict is still to come, and for an invalid object. */
  pattern: Pattern | null = null;
  visit = 0;
  /** For a valid bind group. */
  bindings: Bindings | null = null;
  /** For a pipeline: by index, what stands for all the layouts that routine calls of getBindGroupLayout have made. */
  layouts: Tracked[] | null = null;

  /** A bit for each mip level that something may have filled. For a buffer, 1 once a command has had it as its destination. */
  filled = 0;
  label = '';
  /** Null for an object older than the recording. */
  created: Call | null = null;
  /** We are still waiting for the verdict on its creation. */
  pending = false;
  /** The latest calls that changed its state, oldest first. */
  events: Call[] | null = null;
  /** The commands of an encoder, a pass, a command buffer or a bundle. */
  log: CommandLog | null = null;
  /** The real object, for the types that a question to the browser may need again. */
  ref: WeakRef<object> | null = null;
  /** For a canvas texture, which the page gives no descriptor: one that would make a texture like it. */
  canvasDescriptor: GPUTextureDescriptor | null = null;
  /** For a canvas context: the size of its canvas when it was last configured. */
  canvasSize: [number, number] | null = null;

  constructor(
    /** Its interface, such as `GPUBuffer`. */
    readonly type: string,
    public device: TrackedDevice | null,
    readonly number = nextNumber(type),
  ) {}

  /** The first argument of the call that made it, as the page gave it. `descriptorOf` adds the defaults. */
  descriptor<T>(): Partial<T> {
    const first = this.created?.args[0];
    return isObject(first) ? first : {};
  }

  /** Notes a call that changes its state. */
  note(call: Call): void {
    const effect = call.method.spec.effect!;
    if (effect === 'map' || effect === 'unmap') this.mapped = effect === 'map';
    if (effect === 'destroy') this.destroyed ??= call;
    else if (!this.events) this.events = [call];
    else if (ONLY_ONCE.includes(effect)) return;
    else if (this.events.push(call) > EVENTS_KEPT) this.events.shift();
  }

  /** The latest call before `time` that had one of these effects. A mapAsync that the browser refused had none. */
  latest(time: number, ...effects: Effect[]): Call | undefined {
    return this.events?.findLast(
      (call) =>
        call.time < time && effects.includes(call.method.spec.effect!) && !(call.refused && effects.includes('map')),
    );
  }

  destroyedBefore(time: number): Call | undefined {
    return this.destroyed && this.destroyed.time < time ? this.destroyed : undefined;
  }

  /** The call that had it mapped, or waiting to be, at `time`. */
  mappedAt(time: number): Call | undefined {
    if (this.type !== 'GPUBuffer') return undefined;
    const change = this.latest(time, 'map', 'unmap');
    if (change) return change.method.spec.effect === 'map' ? change : undefined;
    const fromCreation = this.descriptor<GPUBufferDescriptor>().mappedAtCreation && this.events?.length !== EVENTS_KEPT;
    return fromCreation ? this.created! : undefined;
  }

  /** It is neither destroyed nor mapped, so the queue may use it. */
  get isIdle(): boolean {
    return this.destroyed === null && !this.mapped;
  }

  get fromCanvas(): boolean {
    return this.canvasDescriptor !== null;
  }

  /** It can become unusable without any call. A texture that is older than the recording may be a canvas's. */
  get mayExpire(): boolean {
    return this.fromCanvas || (this.created === null && this.type === 'GPUTexture');
  }
}

export function track(object: object, type: string, device: TrackedDevice | null): Tracked {
  const tracked = new Tracked(type, device);
  if (type === 'GPUBindGroup' || type === 'GPUBindGroupLayout') tagBinding(object, tracked);
  else tag(object, tracked);
  if (type === 'GPUBuffer') {
    tracked.size = (object as GPUBuffer).size;
    tracked.mapped = (object as GPUBuffer).mapState !== 'unmapped';
  }
  return tracked;
}

/** The `Tracked` of an object that is about to change, made anew if it has shared one with others. */
export function trackAlone(object: object, tracked: Tracked): Tracked {
  const { type, device, created, pattern } = tracked;
  if (!created?.target?.layouts?.includes(tracked)) return tracked;
  return Object.assign(track(object, type, device), { created, pattern });
}

export function toTracked(known: Tracked | LazyTracked): Tracked {
  return known instanceof Tracked ? known : known.build();
}

export function lookUp(value: unknown): Tracked | undefined {
  const known = tagOf(value);
  return known && toTracked(known);
}

/** A label as bounded text. An object gives none, since converting it would run the page's code. */
export function cleanLabel(label: unknown): string {
  return label === undefined || isObject(label) ? '' : String(label).slice(0, LIMITS.label);
}

/** Like `lookUp`, but starts to track a GPU object that is older than the recording. */
export function identify(value: unknown): Tracked | undefined {
  const known = lookUp(value);
  if (known || !isObject(value)) return known;
  const type = knownTypes.get(Object.getPrototypeOf(value));
  if (!type) return undefined;
  const tracked = track(value, type, null);
  tracked.ref = new WeakRef(value);
  tracked.label = cleanLabel((value as Partial<GPUObjectBase>).label);
  return tracked;
}

/**
 * Firefox can make an invalid object from an invalid one without raising an error. The longest such chain has two
 * steps: from configure() to the canvas texture, and on to its view.
 */
const SILENT_STEPS = 2;

/** The refused call that made an object invalid, if any. */
export function invalidatedBy(object: Tracked, steps = SILENT_STEPS): Call | undefined {
  const { created } = object;
  if (!created || created.refused) return created ?? undefined;
  if (created.after?.refused) return created.after;
  return steps > 0 ? created.inputs.map((input) => invalidatedBy(input, steps - 1)).find(Boolean) : undefined;
}

import { LIMITS } from '../report/limits';
import type { GpuObject } from '../report/types';
import type { Call } from './calls/call';
import type { DeviceState } from './devices';
import type { CommandLog } from './encoders/log';
import type { Effect } from './methods';
import { Map, Object, String, WeakRef } from './platform/builtins';
import { isObject } from './platform/realm';
import type { Sketch } from './sketch';
import { tag, tagOf } from './tag';

/** A verdict arrives within a frame or two, and must find the state as it was at its call. */
const EVENTS_KEPT = 12;

const ONLY_ONCE: Effect[] = ['submit', 'finish', 'end', 'consume'];

const counts = new Map<string, { made: number }>();

export function nextNumber(type: string): number {
  return ++(counts.get(type) ?? counts.set(type, { made: 0 }).get(type)!).made;
}

/** What we know about one GPU object. The object keeps this alive, never the other way round. */
export class Tracked {
  label = '';
  /** Null for an object older than the recording. */
  created: Call | null = null;
  /** The verdict on its creation is still out. */
  pending = false;
  destroyed: Call | null = null;
  /** The latest calls that changed its state, oldest first. */
  events: Call[] | null = null;
  /** Of an encoder, a pass, a command buffer or a bundle. */
  log: CommandLog | null = null;
  /** For the few types that a twin is built from. */
  ref: WeakRef<object> | null = null;
  /** Of a buffer: its size, once the browser has accepted a write to it in its present state. */
  writable = -1;
  /** Of an automatic layout: the first accepted one at the same index of the same pipeline. */
  sameAs: Tracked | null = null;
  canvasDescriptor: GPUTextureDescriptor | null = null;
  /** Of a canvas context: the size of its canvas when it was last configured. */
  canvasSize: [number, number] | null = null;
  reported: GpuObject | null = null;

  constructor(
    readonly type: string,
    public device: DeviceState | null,
    readonly number = nextNumber(type),
  ) {}

  /** The first argument of the call that made it. */
  descriptor<T>(): Partial<T> {
    const first = this.created?.args[0];
    return isObject(first) ? first : {};
  }

  note(call: Call): void {
    this.writable = -1;
    if (call.method.spec.effect === 'destroy') this.destroyed ??= call;
    else if (!this.events) this.events = [call];
    // Only the first submit of a command buffer uses it up, and so on. The later ones are the mistakes.
    else if (ONLY_ONCE.includes(call.method.spec.effect!)) return;
    else if (this.events.push(call) > EVENTS_KEPT) this.events.shift();
  }

  /** The latest call before `time` that had one of these effects. A call that the browser refused had none. */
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

  get fromCanvas(): boolean {
    return this.canvasDescriptor !== null;
  }
}

/** Interface names by prototype. */
export const knownTypes = new Map<unknown, string>();

export function track(object: object, type: string, device: DeviceState | null): Tracked {
  const record = new Tracked(type, device);
  tag(object, record);
  return record;
}

export function recordOf(known: Tracked | Sketch): Tracked {
  return known instanceof Tracked ? known : known.develop();
}

export function lookUp(value: unknown): Tracked | undefined {
  const known = tagOf(value);
  return known && recordOf(known);
}

export function cleanLabel(label: unknown): string {
  return label === undefined || isObject(label) ? '' : String(label).slice(0, LIMITS.label);
}

/** Like `lookUp`, but also takes on a GPU object that is older than the recording. */
export function identify(value: unknown): Tracked | undefined {
  const known = lookUp(value);
  if (known || !isObject(value)) return known;
  const type = knownTypes.get(Object.getPrototypeOf(value));
  if (!type) return undefined;
  const record = track(value, type, null);
  record.ref = new WeakRef(value);
  record.label = cleanLabel((value as Partial<GPUObjectBase>).label);
  return record;
}

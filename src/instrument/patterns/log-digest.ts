/**
 * Sums up an encoder's commands straight from its flat log. Objects enter by their pattern, and are numbered as they come
 * up, so that two uses of one object show.
 */
import { SLOTS_PER_ENTRY, toBindings, type Bindings } from '../model/bindings';
import { ARITY, RESULT, TARGET, TypedOffsets, type CommandLog } from '../model/command-log';
import { LazyTracked } from '../model/lazy-tracked';
import type { Method } from '../model/method';
import { identify, Tracked } from '../model/objects';
import { DataSlice } from '../model/snapshot';
import { bindingTagOf, bufferTagOf, pipelineTagOf, tagOf } from '../model/tag';
import { browser } from '../platform/browser';
import type { Parameter } from '../spec/shapes';
import { Digest } from './digest';

/** Rises with each object that any walk meets. An object's `visit` is the value that it got then. */
let visits = 0;

/** What follows in the hash. */
const enum Next {
  /** Plus its number, for an object that has come up before. */
  FirstObject = 0x30000000,
  Destroyed = 0x3fff0000,
  Data,
  Bundle,
}

/** A sealed log holds what we know of each object, and any other log the object itself. */
const knownOf = (value: unknown): Tracked | LazyTracked | undefined =>
  tagOf(value) ?? (value instanceof Tracked || value instanceof LazyTracked ? value : undefined);

/** A quicker look-up for the commonest objects in a log. */
function expectedTagOf({ spec: { sets } }: Method, index: number, value: unknown): Tracked | LazyTracked | undefined {
  if (index !== 1) return sets === 'pipeline' ? pipelineTagOf(value) : undefined;
  return sets === 'bind group' ? bindingTagOf(value) : sets === 'vertex buffer' ? bufferTagOf(value) : undefined;
}

export class LogDigest extends Digest {
  /** One of the resources can become unusable without any call. */
  mayExpire = false;
  private visitsBefore = 0;
  private time = 0;
  private slotsLeft = 0;
  private resources: Tracked[] | null = null;

  /** The first `count` commands of a log, with their objects in the state that they had at `time`. */
  sumUpStart(log: CommandLog, count: number, time: number): void {
    this.begin(time, Infinity);
    this.addLog(log, count);
  }

  /** A whole log of at most `slots`, bundles included. Gives the resources that it uses. */
  sumUpAll(log: CommandLog, time: number, slots: number): Tracked[] {
    this.begin(time, slots);
    const resources: Tracked[] = (this.resources = []);
    this.addLog(log, Infinity);
    this.resources = null;
    return resources;
  }

  protected addObject(object: object): void {
    const known = knownOf(object) ?? identify(object);
    if (known) this.addKnown(known);
    else this.whole = false;
  }

  private begin(time: number, slots: number): void {
    this.restart();
    this.mayExpire = false;
    this.visitsBefore = visits;
    this.time = time;
    this.slotsLeft = slots;
  }

  private addLog(log: CommandLog, count: number): void {
    const { data, length, methods, encoder } = log;
    if (log.gap || (this.slotsLeft -= length) < 0) return void (this.whole = false);
    if (encoder.type === 'GPURenderBundleEncoder') this.addPatternOf(encoder);
    let pass: unknown = null;
    // 0 for the encoder, 1 for its latest pass.
    let receiver = 0;
    for (let at = 0, left = count; at < length && left > 0;) {
      const code = data[at++] as number;
      if (code < 0) {
        const value = data[at++];
        if (code === RESULT) pass = value;
        if (code !== TARGET) continue;
        receiver = value === encoder ? 0 : 1;
        if (receiver === 1 && value !== pass && value !== (pass as Partial<LazyTracked> | null)?.built)
          this.whole = false;
        continue;
      }
      left--;
      this.addInteger(2 * code + receiver);
      const given = code % ARITY;
      const method = methods[(code - given) / ARITY]!;
      for (let index = 0; index < given; index++) {
        const value = data[at++];
        if (typeof value === 'number') {
          this.addNumber(value);
          continue;
        }
        const known = expectedTagOf(method, index, value) ?? knownOf(value);
        if (known) this.addKnown(known);
        else this.addOther(value, method.parameter(index, given));
      }
    }
  }

  /** The browser validates neither a debug label nor the values of immediates. */
  private addOther(value: unknown, { name, shape }: Parameter): void {
    if (value instanceof TypedOffsets) return this.addData(value.values);
    if (value instanceof DataSlice) {
      if (name !== 'data') return this.addData(value.values as Uint32Array);
      this.addText(value.text);
      return this.addNumber(value.values.byteLength);
    }
    if (typeof value !== 'string' || (name !== 'groupLabel' && name !== 'markerLabel')) this.addValue(value, shape);
  }

  private addData(values: ArrayLike<number>): void {
    this.addInteger(Next.Data);
    this.addNumber(values.length);
    for (let at = 0; at < values.length; at++) this.addNumber(values[at]!);
  }

  /** True if the object has not come up before, so that it is still to be described. */
  private addVisit(known: Tracked | LazyTracked): boolean {
    const number = known.visit - this.visitsBefore;
    this.addInteger(Next.FirstObject + (number > 0 ? number : 0));
    if (number <= 0) known.visit = ++visits;
    return number <= 0;
  }

  /** Apart from `addKnown`, which calls itself and so is never inlined. Most objects in a log are buffers. */
  private addBuffer(buffer: Tracked): void {
    if (!this.addVisit(buffer)) return;
    this.addPatternOf(buffer);
    this.addNumber(buffer.size);
    this.addResource(buffer);
  }

  private addKnown(known: Tracked | LazyTracked): void {
    if (known instanceof Tracked && known.size >= 0) return this.addBuffer(known);
    if (!this.addVisit(known)) return;
    if (known.bindings) return this.addBindings(known.bindings);
    // A pass is no argument of any command.
    if (known instanceof LazyTracked) return void (this.whole = false);
    const { type, created } = known;
    if (type === 'GPUBindGroup' || type === 'GPURenderBundle') return this.addHolder(known);
    this.addPatternOf(known);
    if (type === 'GPUTextureView') {
      if (created?.target) this.addKnown(created.target);
      else this.usable = false;
    } else if (type === 'GPUTexture' || type === 'GPUQuerySet') {
      this.addResource(known);
    }
  }

  private addResource(resource: Tracked): void {
    if (resource.destroyed && resource.destroyedBefore(this.time)) {
      this.addInteger(Next.Destroyed);
      this.usable = false;
    }
    if (resource.size < 0 && resource.mayExpire) {
      this.mayExpire = true;
      if (browser.checksStateEarly) this.usable = false;
    }
    this.resources?.push(resource);
  }

  /** A valid bind group or bundle enters by what it holds. */
  private addHolder(holder: Tracked): void {
    const { created, log } = holder;
    if (holder.pending && !holder.pattern) return void (this.early = true);
    const bindings = created && !created.refused && !log && toBindings(created.args[0]);
    if (bindings) return this.addBindings((holder.bindings = bindings));
    if (log && !created!.refused) {
      this.addInteger(Next.Bundle);
      this.addLog(log, Infinity);
      return this.addInteger(Next.Bundle);
    }
    this.addPatternOf(holder);
    this.usable = false;
  }

  private addBindings(bindings: Bindings): void {
    this.addInteger(bindings.length);
    const layout = bindings[0] as Tracked;
    this.addPatternOf(layout);
    // An automatic layout fits only its own pipeline, however like it another is.
    if (layout.created?.method.spec.role === 'get-layout' && layout.created.target)
      this.addKnown(layout.created.target);
    for (let at = 1; at < bindings.length; at += SLOTS_PER_ENTRY) {
      const offset = (bindings[at + 2] ?? 0) as number;
      const size = bindings[at + 3] as number | undefined;
      this.addNumber(bindings[at] as number);
      const resource = bindings[at + 1] as Tracked;
      if (resource.size >= 0) this.addBuffer(resource);
      else this.addKnown(resource);
      if (offset === 0 && size === undefined) continue;
      this.addInteger(Next.Data);
      this.addNumber(offset);
      this.addNumber(size === undefined ? 0 : size + 1);
    }
  }
}

/**
 * Sums up a guarded call. What must be left out, and which numbers may vary, follows from the specification's rules for
 * each method. It only picks the calls that are worth an error scope: the browser still validates them all.
 */
import { SLOTS_PER_ENTRY, toBindings, type Bindings } from '../model/bindings';
import type { Call } from '../model/call';
import { Tracked } from '../model/objects';
import { browser } from '../platform/browser';
import { Array, Number, String } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { isCompressed } from '../spec/sizes';
import { Digest } from './digest';

/** No limit on the alignment of a binding's offset is higher. */
const OFFSET_ALIGNMENT = 256;

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

export class CallDigest extends Digest {
  /**
   * Numbers that are left out of the hash. If the browser accepts two calls that differ only in one of these, it accepts
   * any value in between.
   */
  readonly amounts: number[] = [];
  amountCount = 0;
  /** The call puts work on the queue, which is stricter about the state of its resources. */
  private onQueue = false;

  /** `detail` is anything else that the verdict depends on. */
  sumUp(call: Call, detail: string): void {
    const { method, target, args } = call;
    this.begin(method.owner === 'GPUQueue');
    if (detail) this.addText(detail);
    if (target) this.addObject(target);
    else this.whole = false;
    const first = args[0];

    switch (method.key) {
      case 'createBindGroup': {
        const bindings = toBindings(first);
        return bindings ? this.sumUpBindings(bindings) : void (this.whole = false);
      }
      case 'createBuffer':
        return this.addBuffer(call);
      case 'mapAsync':
        return this.addMapping(call);
      case 'submit':
        return target && Array.isArray(first) ? this.sumUpSubmit(target, first) : void (this.whole = false);
    }
    const parameters = method.parameters(args.length);
    for (let index = 0; index < args.length && index < parameters.length; index++) {
      const { name, shape } = parameters[index]!;
      const value = args[index];
      if (name === 'destination' && isObject(value) && this.addOrigin(value)) this.addMembers(value, shape, 'origin');
      else this.addValue(value, shape);
    }
  }

  /** Gives what `sumUp` does for a createBindGroup. */
  sumUpBindings(bindings: Bindings): void {
    this.begin(false);
    this.addPatternOf(bindings[0] as Tracked);
    for (let at = 1; at < bindings.length; at += SLOTS_PER_ENTRY) {
      const object = bindings[at + 1] as Tracked;
      this.addNumber(bindings[at] as number);
      this.addResource(object);
      if (object.size < 0) continue;
      const offset = (bindings[at + 2] ?? 0) as number;
      this.addRange(object, offset, (bindings[at + 3] ?? object.size - offset) as number, OFFSET_ALIGNMENT);
    }
  }

  /** Gives what `sumUp` does for a getBindGroupLayout. */
  sumUpLayout(pipeline: Tracked, index: number): void {
    this.begin(false);
    this.addPatternOf(pipeline);
    this.addNumber(index);
  }

  /** Gives what `sumUp` does for a submit. */
  sumUpSubmit(queue: Tracked, buffers: unknown[]): void {
    this.begin(true);
    this.addPatternOf(queue);
    for (let index = 0; index < buffers.length; index++) {
      const buffer = buffers[index];
      if (!(buffer instanceof Tracked)) return void (this.whole = false);
      this.addPatternOf(buffer);
      const resources = buffer.log?.resources;
      // A command buffer's only event is its submit.
      if (!resources || buffer.events || (index > 0 && buffers.indexOf(buffer) < index)) this.usable = false;
      else for (let at = 0; at < resources.length; at++) if (!resources[at]!.isIdle) this.usable = false;
    }
  }

  protected addObject(object: object): void {
    if (object instanceof Tracked) this.addResource(object);
    else this.whole = false;
  }

  private begin(onQueue: boolean): void {
    this.restart();
    this.amountCount = 0;
    this.onQueue = onQueue;
  }

  private addResource(object: Tracked): void {
    this.addPatternOf(object);
    const resource = object.size < 0 && object.type === 'GPUTextureView' ? object.created?.target : object;
    if (!resource || resource.destroyed) this.usable = false;
    else if ((this.onQueue || browser.checksStateEarly) && resource.mayExpire) this.usable = false;
  }

  private addAmount(amount: number): void {
    this.amounts[this.amountCount++] = amount;
  }

  /** Where in a buffer a range lies does not matter, as long as it is inside and aligned alike, to a power of two. */
  private addRange(buffer: Tracked, offset: number, size: number, alignment: number): void {
    if (!(offset >= 0 && size >= 0 && offset + size <= buffer.size)) this.usable = false;
    // The browser drops a fraction, just as `&` does.
    this.addInteger(4 * (offset & (alignment - 1)) + (size & 3));
    this.addAmount(size);
  }

  private addBuffer({ method, args: [descriptor] }: Call): void {
    const size = isObject(descriptor) && (descriptor as Partial<GPUBufferDescriptor>).size;
    if (!isCount(size)) return void (this.whole = false);
    const { mappedAtCreation } = descriptor as GPUBufferDescriptor;
    this.addMembers(descriptor as object, method.parameter(0, 1).shape, 'size');
    if (mappedAtCreation) this.addInteger(size % 4);
    this.addAmount(size);
  }

  private addMapping({ target, args: [mode, offset = 0, size] }: Call): void {
    if (!target || !isCount(mode) || !isCount(offset) || !(size === undefined || isCount(size)))
      return void (this.whole = false);
    if (target.mapped) this.usable = false;
    this.addNumber(mode);
    this.addRange(target, offset, size ?? target.size - offset, 8);
  }

  /** Takes the origin of a write to a texture as three amounts. False where it cannot be. */
  private addOrigin({ texture, origin = [] }: { texture?: unknown; origin?: unknown }): boolean {
    if (!(texture instanceof Tracked) || !texture.created || !isObject(origin)) return false;
    // A copy must be aligned to a compressed format's blocks.
    if (isCompressed(String(texture.descriptor<GPUTextureDescriptor>().format))) return false;
    const isList = Array.isArray(origin);
    if (isList ? origin.length > 3 : origin instanceof Tracked || 'text' in origin) return false;
    const given = origin as GPUOrigin3DDict;
    const [x = 0, y = 0, z = 0] = isList ? (origin as unknown[]) : [given.x, given.y, given.z];
    if (!isCount(x) || !isCount(y) || !isCount(z)) return false;
    this.addAmount(x);
    this.addAmount(y);
    this.addAmount(z);
    return true;
  }
}

import type { ErrorFilter } from '../../report/types';
import type { AnyFunction } from '../platform/realm';
import type { MethodSpec } from '../spec/methods';
import { overloadsOf, PLAIN, type Parameter } from '../spec/shapes';
import type { Frames } from './frames';
import { counterOf } from './numbering';

const VALIDATION: readonly ErrorFilter[] = ['validation'];

/** Objects of these types are often made for one frame and then dropped. */
const SHORT_LIVED = [
  'GPUCommandEncoder',
  'GPURenderPassEncoder',
  'GPUComputePassEncoder',
  'GPUCommandBuffer',
  'GPUTexture',
  'GPUExternalTexture',
];

/** A method counts as rare if it is called at most this often in a frame. */
export const RARE_PER_FRAME = 4;

/** One method of one WebGPU interface, as this browser has it. */
export class Method {
  /** Such as `GPUDevice.createBuffer`. */
  readonly name: string;
  readonly spec: MethodSpec;
  /** The error scopes that we put around each call. */
  readonly filters: readonly ErrorFilter[];
  /** Its calls are remembered for longer than a frame. */
  readonly lasting: boolean;
  /** The function that replaces the browser's. A stack is cut off at it, which leaves only the page's frames. */
  wrapper: AnyFunction = () => undefined;

  /** Numbers the objects that it makes. */
  readonly results: { made: number };

  calls = 0;
  callsBeforeStep = 0;
  callsBeforeFrame = 0;
  callsInLastFrame = 0;

  // The stack budget owns these two. They are fields here because the hot wrappers read them on every call.
  /** Its calls get no stack. */
  overBudget = false;
  /** Calls with this first argument still get a stack. */
  watchedArgument: number | null = null;

  private overloads: Parameter[][] | null = null;

  constructor(
    /** Its index in `Methods.all`, by which a command log refers to it. */
    readonly id: number,
    readonly owner: string,
    readonly key: string,
    spec: MethodSpec,
    readonly frames: Frames,
  ) {
    // Every spec gets every member, since JavaScript engines read faster from objects that all have the same ones.
    const { role, creates, filters, effect, cold, light, sets, indexed, reads, repeats } = spec;
    this.spec = { role, creates, filters, effect, cold, light, sets, indexed, reads, repeats };
    this.name = `${owner}.${key}`;
    this.lasting = spec.cold === true || (spec.creates !== undefined && !SHORT_LIVED.includes(spec.creates));
    this.results = counterOf(spec.creates ?? '');
    this.filters = spec.filters ?? VALIDATION;
  }

  /** It has been called many times in this frame or in the last one. */
  get isFrequent(): boolean {
    return this.callsInLastFrame > RARE_PER_FRAME || this.calls - this.callsBeforeFrame > RARE_PER_FRAME;
  }

  /** The parameters of the overload that takes `count` arguments. */
  parameters(count: number): Parameter[] {
    const overloads = (this.overloads ??= overloadsOf(this.owner, this.key));
    return count <= overloads[0]!.length ? overloads[0]! : overloads.at(-1)!;
  }

  parameter(index: number, count: number): Parameter {
    return this.parameters(count)[index] ?? { name: `argument ${index + 1}`, shape: PLAIN };
  }
}

/** The methods that the recorder wraps, with how often each was called in the last frame. */
export class Methods {
  readonly all: Method[] = [];
  readonly cold: Method[] = [];

  constructor(private readonly frames: Frames) {
    frames.onStepEnd(() => {
      for (const method of this.all) method.callsBeforeStep = method.calls;
    });
    frames.onEnd(() => {
      for (const method of this.all) {
        method.callsInLastFrame = method.calls - method.callsBeforeFrame;
        method.callsBeforeFrame = method.calls;
      }
    });
  }

  add(owner: string, key: string, spec: MethodSpec): Method {
    const method = new Method(this.all.length, owner, key, spec, this.frames);
    this.all.push(method);
    if (spec.cold) this.cold.push(method);
    return method;
  }

  /** By a name such as `GPUDevice.createBuffer`. */
  named(name: string): Method {
    return this.all.find((method) => method.name === name)!;
  }
}

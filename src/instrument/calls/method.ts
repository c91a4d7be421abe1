import type { ErrorFilter } from '../../report/types';
import { overloadsOf, PLAIN, type Parameter } from '../idl/shapes';
import type { MethodSpec } from '../methods';
import type { AnyFunction } from '../platform/realm';

const VALIDATION: readonly ErrorFilter[] = ['validation'];

const ONE_FRAME = ['GPUCommandEncoder', 'GPUCommandBuffer', 'GPUTexture', 'GPUExternalTexture'];

/** Every wrapped method; a command log refers to one by its index here. */
export const allMethods: Method[] = [];

/** One method of one WebGPU interface, as this browser has it. */
export class Method {
  readonly id = allMethods.push(this) - 1;
  /** Such as `GPUDevice.createBuffer`. */
  readonly name: string;
  readonly spec: MethodSpec;
  readonly filters: readonly ErrorFilter[];
  /** Its calls are remembered for longer than a frame. */
  readonly lasting: boolean;
  /** The frames from here up are ours. */
  wrapper!: AnyFunction;

  calls = 0;
  callsBeforeFrame = 0;
  callsInLastFrame = 0;
  /** Set once its stack budget is spent: hot wrappers then skip everything but the log. */
  lean = false;
  /** Stacks that it may take outside the shared budget. */
  allowance = 0;
  /** More of those, while its failures cannot be recognised without one. */
  forFailures = 0;
  /** And for the calls whose first argument is `suspect`. */
  forSuspects = 0;
  suspect = 0;
  /** Problems of this method that still wait for their line. */
  wanted = 0;

  private overloads?: Parameter[][];

  constructor(
    readonly owner: string,
    readonly key: string,
    spec: MethodSpec,
  ) {
    // Engines read members faster from objects that all have the same ones.
    const { role, creates, filters, effect, cold, light, sets, indexed, reads } = spec;
    this.spec = { role, creates, filters, effect, cold, light, sets, indexed, reads };
    this.name = `${owner}.${key}`;
    this.lasting = spec.cold === true || (spec.creates !== undefined && !ONE_FRAME.includes(spec.creates));
    this.filters = spec.filters ?? VALIDATION;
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

export function methodNamed(name: string): Method {
  return allMethods.find((method) => method.name === name)!;
}

export function startFrame(): void {
  for (const method of allMethods) {
    method.callsInLastFrame = method.calls - method.callsBeforeFrame;
    method.callsBeforeFrame = method.calls;
  }
}

/** Reads descriptors out of a report, which may be cut, incomplete or forged. */
import { briefName } from '../../report/names';
import type { GpuObject, Shader, Value } from '../../report/types';
import type { EntryPoint, Span, StageName, WgslModule } from '../wgsl/module';
import type { Side } from './mismatch';

export interface Evidence {
  object(id: string): GpuObject | undefined;
  /** Undefined for a shader that is not in the report, or is not understood. */
  module(id: string): { shader: Shader; wgsl: WgslModule } | undefined;
}

/** Thrown where a value that is needed was not recorded. Nothing is said about that call then. */
export class NotRecorded extends Error {}

/** One value of a descriptor. A member that the page left out has a `value` of undefined. */
export class Field {
  constructor(
    readonly value: Value | undefined,
    readonly evidence: Evidence,
  ) {}

  get exists(): boolean {
    return this.value !== undefined && this.value !== null && this.#marker('$text') !== 'undefined';
  }

  get(member: string): Field {
    const { value } = this;
    if (!this.exists) return new Field(undefined, this.evidence);
    if (typeof value !== 'object' || this.#marker('$text') !== undefined) throw new NotRecorded();
    return new Field(
      Object.hasOwn(value!, member) ? (value as Record<string, Value>)[member] : undefined,
      this.evidence,
    );
  }

  get keys(): string[] {
    return this.exists && !this.get('').exists ? Object.keys(this.value!) : [];
  }

  get items(): Field[] {
    if (!this.exists) return [];
    if (!Array.isArray(this.value)) throw new NotRecorded();
    return this.value.map((item) => new Field(item, this.evidence));
  }

  number(fallback?: number): number {
    const { value } = this;
    const number = !this.exists ? fallback : typeof value === 'object' ? NaN : Math.trunc(Number(value));
    if (number === undefined || Number.isNaN(number)) throw new NotRecorded();
    return number;
  }

  text(fallback?: string): string {
    const text = this.exists ? this.value : fallback;
    if (typeof text !== 'string') throw new NotRecorded();
    return text;
  }

  /** The names of a mask's bits. */
  get flags(): string[] {
    if (this.value === 0) return [];
    const text = this.#marker('$text');
    if (!text || !/^[A-Z]/.test(text)) throw new NotRecorded();
    return text.split(' | ');
  }

  /** Undefined if it is no GPU object. */
  get object(): GpuObject | undefined {
    const id = this.#marker('$object');
    const object = id === undefined ? undefined : this.evidence.object(id);
    if (id !== undefined && !object) throw new NotRecorded();
    return object;
  }

  #marker(name: '$text' | '$object'): string | undefined {
    const marked = (this.value as Record<string, unknown> | null | undefined)?.[name];
    return typeof marked === 'string' ? marked : undefined;
  }
}

export function descriptorOf(object: GpuObject | undefined, evidence: Evidence): Field {
  if (!object?.createdBy || object.state === 'invalid') throw new NotRecorded();
  return new Field(object.descriptor, evidence);
}

/** One programmable stage of a pipeline's descriptor. */
export class Stage {
  readonly shader: Shader;
  readonly wgsl: WgslModule;
  /** Undefined if the descriptor picks none. */
  readonly entryPoint: EntryPoint | undefined;

  constructor(
    readonly name: StageName,
    readonly state: Field,
  ) {
    const module = state.evidence.module(state.get('module').object?.id ?? '');
    if (!module) throw new NotRecorded();
    ({ shader: this.shader, wgsl: this.wgsl } = module);
    const wanted = state.get('entryPoint');
    const fitting = this.wgsl.entryPoints.filter(
      (each) => each.stage === name && (!wanted.exists || each.name === wanted.text()),
    );
    this.entryPoint = fitting.length === 1 ? fitting[0] : undefined;
  }

  get moduleName(): string {
    return briefName(this.state.get('module').object);
  }

  /** A side of a mismatch in this stage's shader. */
  declares(role: string, span: Span): Side {
    return { role, shader: this.shader, span };
  }
}

export type BoundStage = Stage & { entryPoint: EntryPoint };

export const stagesOf = (pipeline: Field): Stage[] =>
  (['vertex', 'fragment', 'compute'] as const).flatMap((name) =>
    pipeline.get(name).exists ? new Stage(name, pipeline.get(name)) : [],
  );

export const isBound = (stage: Stage): stage is BoundStage => stage.entryPoint !== undefined;

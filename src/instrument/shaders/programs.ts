/** What each pipeline's shaders do with their bindings. Shaders are read a little at a time, so that the page never stalls. */
import type { Binding, WgslModule } from '../../analysis/wgsl/module';
import { shaderCodeOf } from '../model/descriptors';
import type { Tracked } from '../model/objects';
import { Map, WeakMap } from '../platform/builtins';
import { nextTask } from '../platform/clock';
import { RateLimiter } from '../platform/rate-limiter';
import { readWgsl, stageOf, type Stage } from './wgsl';

/** Characters of WGSL that may be read. A thousand take about a millisecond. */
const CHARACTERS = { atFirst: 400_000, perSecond: 4_000, inOneTask: 8_000, longest: 200_000 };
/** So many texts are remembered, for a page that makes the same module again and again. */
const TEXTS_KEPT = 64;

/** A binding that a pipeline uses. */
export interface Slot {
  binding: Binding;
  /** The stages that use it. They are all of one module. */
  stages: Stage[];
  isRead: boolean;
  isWritten: boolean;
}

export interface Program {
  stages: Stage[];
  slots: Slot[];
}

function toProgram(stages: Stage[]): Program {
  const slots = new Map<Binding, Slot>();
  for (const stage of stages) {
    for (const binding of stage.entryPoint.bindings) {
      const slot = slots.get(binding) ?? { binding, stages: [], isRead: false, isWritten: false };
      const { resource } = binding;
      slot.stages.push(stage);
      const isWriteOnly = resource.kind === 'storageTexture' && resource.access === 'write-only';
      slot.isRead ||= !isWriteOnly && stage.entryPoint.read.has(binding);
      if (resource.kind === 'storageTexture') slot.isWritten = resource.access !== 'read-only';
      else if (resource.kind === 'buffer' && resource.type === 'storage')
        slot.isWritten ||= stage.entryPoint.written.has(binding);
      slots.set(binding, slot);
    }
  }
  return { stages, slots: [...slots.values()] };
}

export class Programs {
  private readonly limiter: RateLimiter;
  private readonly modules = new WeakMap<Tracked, WgslModule | null>();
  private readonly byText = new Map<string, WgslModule | null>();
  private readonly programs = new WeakMap<Tracked, Program | null>();

  constructor(now: () => number) {
    this.limiter = new RateLimiter(CHARACTERS.atFirst, CHARACTERS.perSecond, now);
  }

  /** Null until its shaders have been read, and if they are not understood. */
  of(pipeline: Tracked | undefined): Program | null {
    return (pipeline && this.programs.get(pipeline)) ?? null;
  }

  /** Reads the shaders of these pipelines, as far as the limit allows. The others wait for a later frame. */
  async read(pipelines: Iterable<Tracked>): Promise<void> {
    let inThisTask = 0;
    for (const pipeline of pipelines) {
      if (this.programs.has(pipeline)) continue;
      const modules = pipeline.created?.operands.filter(({ type }) => type === 'GPUShaderModule') ?? [];
      for (const module of modules) {
        if (inThisTask > CHARACTERS.inOneTask) {
          inThisTask = 0;
          await nextTask();
        }
        inThisTask += this.readModule(module);
      }
      if (modules.every((module) => this.modules.has(module))) this.programs.set(pipeline, this.link(pipeline));
    }
  }

  /** Gives the number of characters that it has read. */
  private readModule(module: Tracked): number {
    const { modules, byText } = this;
    if (modules.has(module)) return 0;
    const code = shaderCodeOf(module);
    if (byText.has(code) || code.length > CHARACTERS.longest) {
      modules.set(module, byText.get(code) ?? null);
      return 0;
    }
    if (!this.limiter.takeOrBorrow(code.length)) return 0;
    const wgsl = readWgsl(code);
    if (byText.size >= TEXTS_KEPT) byText.clear();
    byText.set(code, wgsl);
    modules.set(module, wgsl);
    return code.length;
  }

  private link(pipeline: Tracked): Program | null {
    const names = pipeline.type === 'GPUComputePipeline' ? (['compute'] as const) : (['vertex', 'fragment'] as const);
    const stages = names.map((name) => stageOf(pipeline, name, (module) => this.modules.get(module) ?? null));
    return stages.includes(null) ? null : toProgram(stages.filter((stage) => !!stage));
  }
}

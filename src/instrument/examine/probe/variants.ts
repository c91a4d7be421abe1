/** The page's pipelines, made again with something changed, and the bind groups that go with them. */
import type { Command } from '../../model/command';
import { heldBy } from '../../model/holdings';
import { Math, Object, WeakMap } from '../../platform/builtins';
import { RESULT } from '../read/blending';
import { hasAspect, type Binding, type PipelineFacts } from '../read/pipeline-facts';
import { numberOf } from '../read/regions';
import { asCallable, OWN } from '../read/shader-text';
import type { Draw } from '../read/work';
import { layoutOf, type Gpu } from './gpu';
import type { Kept } from './ladder';

/** The formats of a probe's attachments. It has a colour attachment only where alpha-to-coverage needs one. */
export interface Formats {
  depthStencil: GPUTextureFormat;
  colour: GPUTextureFormat | null;
}

const EMPTY_FRAGMENT = '@fragment fn main() {}';

export const hasAutoLayout = ({ descriptor }: PipelineFacts): boolean => descriptor.layout === 'auto';

/** Whether the bind groups that a draw needs for these variables can be made again. */
export function canBind(draw: Draw, facts: PipelineFacts, bindings: Binding[]): boolean {
  if (!hasAutoLayout(facts)) return true;
  return bindings.every(({ group }) => {
    const real = draw.groups[group]?.args[1];
    return !!real && heldBy(real) !== undefined;
  });
}

export class Variant {
  pipeline!: GPURenderPipeline;
  /** The browser's error, if it refuses the pipeline. A batch that uses it only hears that it is invalid. */
  readonly refusal: Promise<GPUError | null>;
  /** By index: the arguments of setBindGroup for each of the page's bind groups. Null if the page's own will do. */
  private readonly groups: WeakMap<object, unknown[]>[] | null = null;

  constructor(
    private readonly gpu: Gpu,
    facts: PipelineFacts,
    descriptor: Omit<GPURenderPipelineDescriptor, 'layout'>,
    /** The variables that its stages use. */
    private readonly bindings: Binding[],
  ) {
    const layout = gpu.toReal<GPUPipelineLayout>(facts.descriptor.layout);
    this.refusal = gpu.tracked.inPrivateScopes(() => {
      this.pipeline = gpu.device.createRenderPipeline({ ...descriptor, layout });
    });
    if (!hasAutoLayout(facts)) return;
    // The bind groups of an automatic layout fit no other pipeline.
    const count = Math.max(-1, ...bindings.map(({ group }) => group)) + 1;
    this.groups = [];
    for (let index = 0; index < count; index++) this.groups.push(new WeakMap());
  }

  /** By index, the arguments of each setBindGroup that a draw needs. The same group gives the same list each time. */
  groupsFor(draw: Draw): (unknown[] | undefined)[] {
    if (!this.groups) return draw.groups.map((command) => command?.args);
    return this.groups.map((known, index) => {
      const wanted = this.bindings.filter(({ group }) => group === index);
      const command = wanted.length > 0 ? draw.groups[index] : undefined;
      const real = command?.args[1] ?? this;
      return known.get(real) ?? known.set(real, [index, this.makeGroup(index, command, wanted)]).get(real);
    });
  }

  private makeGroup(index: number, command: Command | undefined, wanted: Binding[]): GPUBindGroup {
    const all = (command ? heldBy(command.args[1] as object) : []) as GPUBindGroupEntry[];
    const entries = all.filter((entry) => wanted.some(({ binding }) => binding === numberOf(entry.binding)));
    return this.gpu.device.createBindGroup({ layout: layoutOf(this.pipeline, index), entries });
  }
}

function depthStencilOf({ descriptor }: PipelineFacts, kept: Kept, format: GPUTextureFormat): GPUDepthStencilState {
  const state: GPUDepthStencilState = { ...descriptor.depthStencil, format };
  if (hasAspect(format, 'depth')) {
    const compare = kept.depth === 'or-equal' ? `${state.depthCompare}-equal` : state.depthCompare;
    state.depthCompare = kept.depth ? (compare as GPUCompareFunction) : 'always';
    state.depthWriteEnabled = kept.writes && !!state.depthWriteEnabled;
  }
  if (kept.writes) return state;
  const face = (given?: GPUStencilFaceState): GPUStencilFaceState => (kept.stencil ? { compare: given!.compare } : {});
  return { ...state, stencilFront: face(state.stencilFront), stencilBack: face(state.stencilBack) };
}

function fragmentOf(
  gpu: Gpu,
  facts: PipelineFacts,
  kept: Kept,
  colour: Formats['colour'],
): GPUFragmentState | undefined {
  const targets = colour ? [{ format: colour, writeMask: kept.alphaToCoverage ? 0xf : 0 }] : [];
  if (!kept.fragment) return colour ? { module: gpu.module(EMPTY_FRAGMENT), targets } : undefined;
  const { module, constants } = facts.descriptor.fragment!;
  if (!kept.blending)
    return { module: gpu.toReal(module), entryPoint: facts.fragment!.entryPoint.name, constants, targets };
  const { code, parameters, returns, call } = asCallable(facts.fragment!);
  const wrapped = `${code}
    @fragment fn ${OWN}main(${parameters}) ${returns} {
      let ${RESULT} = ${call};
      if ${kept.blending.unchanged} { discard; }
      return ${RESULT};
    }`;
  return { module: gpu.module(wrapped), entryPoint: `${OWN}main`, constants, targets };
}

/** The pipeline for one step of the ladder. */
export function variantFor(gpu: Gpu, facts: PipelineFacts, kept: Kept, formats: Formats): Variant {
  const state = Object.values({ ...kept, scissor: null, blending: kept.blending?.unchanged }).join();
  return gpu.cached(`${facts.pipeline.number} ${state} ${formats.colour}`, () => {
    const { vertex, primitive, multisample } = facts.descriptor;
    const descriptor = {
      vertex: gpu.toReal<GPUVertexState>({ ...vertex, entryPoint: facts.vertex.entryPoint.name }),
      primitive: kept.culling ? primitive : { ...primitive, cullMode: 'none' as const },
      multisample: { ...multisample, alphaToCoverageEnabled: kept.alphaToCoverage },
      depthStencil: depthStencilOf(facts, kept, formats.depthStencil),
      fragment: fragmentOf(gpu, facts, kept, formats.colour),
    };
    const stages = kept.fragment ? [facts.vertex, facts.fragment!] : [facts.vertex];
    const bindings = stages.flatMap(({ entryPoint }) => entryPoint.bindings);
    return new Variant(gpu, facts, descriptor, bindings);
  });
}

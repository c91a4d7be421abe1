/** Decides what can be probed of a pass, and whether before the page's submit or after it. */
import { Tracked } from '../../model/objects';
import { boundTo, buffersOf, type Timing, type Writes } from '../read/accesses';
import { blendingOf, type Blending } from '../read/blending';
import { factsOf, type PipelineFacts } from '../read/pipeline-facts';
import type { Draw, RenderPass } from '../read/work';
import { canBind } from './variants';

const RELOAD = 'Reload the page while recording.';

export const WHY = {
  oldAttachment: `Its pass draws to a texture or a view that was made before recording began. ${RELOAD}`,
  oldPipeline: `Its pipeline or shader was made before recording began. ${RELOAD}`,
  oldGroup: `One of its bind groups was made before recording began. ${RELOAD}`,
  oldBundle: `The commands of this bundle are not known. ${RELOAD}`,
  oldCommands: 'The commands of a command buffer in this submit are not known, since they were not all recorded.',
  newCommand: 'This kind of draw is newer than WebGPU Errors.',
  shader: 'Its shader uses WGSL that our parser does not understand.',
  vertexInputs:
    'What its vertex stage reads may change within its submit, so its pass cannot be repeated with the same data.',
  fragmentInputs:
    'What its fragment shader reads may change within its submit, so its pass cannot be repeated with the same data.',
  storage:
    'Its fragment shader decides which samples are drawn, but also writes to storage, so we must not run it again.',
  earlierDraw: 'It is tested against the depth or stencil of an earlier draw or pass that could not be examined.',
  loaded:
    'It is tested against depth or stencil values that exist only during its submit, such as a copy that is then drawn over.',
  memory: 'Copies of the attachments of its submit would take too much GPU memory.',
  tooMany: 'The frame has more draws than are examined at once.',
  refused: 'The browser refused its submit, so nothing in it was drawn. That error is among the problems.',
  notEncoded: 'We could not encode it again.',
};

/** A draw that can be probed. `fragment` says why its fragment shader cannot be run, if so. */
export interface Probable {
  facts: PipelineFacts;
  blending: Blending;
  fragment?: string;
}

/** `facts` tell what it may write, if they are known. */
interface Excluded {
  facts: PipelineFacts | null;
  why: string;
}

export type DrawPlan = Probable | Excluded;

function whyNoFacts({ pipeline }: Draw): string {
  const { vertex, fragment } = pipeline?.descriptor<Record<string, { module?: Tracked }>>() ?? {};
  return vertex?.module?.created && (fragment ?? vertex).module?.created ? WHY.shader : WHY.oldPipeline;
}

/** A bundle's objects are `Tracked` where the real ones are gone. */
const hasRealObjects = ({ groups, vertexBuffers, indexBuffer, command }: Draw): boolean =>
  [...groups, ...vertexBuffers, indexBuffer, command].every(
    (each) => !each?.args.some((arg) => arg instanceof Tracked),
  );

function planDraw(draw: Draw, differ: (regions: ReturnType<typeof boundTo>) => boolean): DrawPlan {
  const facts = draw.pipeline ? factsOf(draw.pipeline) : null;
  if (!facts) return { facts, why: whyNoFacts(draw) };
  const { bindings } = facts.vertex.entryPoint;
  if (!hasRealObjects(draw)) return { facts, why: WHY.oldBundle };
  if (!canBind(draw, facts, bindings)) return { facts, why: WHY.oldGroup };
  if (differ(buffersOf(draw)) || differ(boundTo(draw, bindings))) return { facts, why: WHY.vertexInputs };
  const blending = blendingOf(draw, facts);
  if (!facts.needsFragment && blending.kind !== 'by-colour') return { facts, blending };
  const read = facts.fragment!.entryPoint.bindings;
  if (facts.writesStorage) return { facts, blending, fragment: WHY.storage };
  if (!canBind(draw, facts, read)) return { facts, blending, fragment: WHY.oldGroup };
  return { facts, blending, fragment: differ(boundTo(draw, read)) ? WHY.fragmentInputs : undefined };
}

export interface PassPlan {
  timing: Timing;
  draws: DrawPlan[];
  /** When the page's depth and stencil attachment holds what the pass begins with. It is never later than `timing`. */
  attachmentTiming: Timing | undefined;
}

/** Of the `timings` that are possible, takes the first at which the most draws find the data that they really have. */
export function planPass(
  pass: RenderPass,
  position: number,
  writes: Writes,
  timings: Timing[],
  needsAttachment: boolean,
): PassPlan {
  let best: { plan: PassPlan; losses: number } | undefined;
  for (const timing of timings) {
    const draws = pass.draws.map((draw) => planDraw(draw, (regions) => writes.differ(regions, position, timing)));
    const attachmentTiming = timings
      .slice(0, timings.indexOf(timing) + 1)
      .find((each) => pass.depthStencil && !writes.differ([pass.depthStencil.target], position, each, true));
    let losses = needsAttachment && !attachmentTiming ? draws.length : 0;
    for (const draw of draws) losses += 'why' in draw ? 2 : draw.fragment ? 1 : 0;
    if (!best || losses < best.losses) best = { plan: { timing, draws, attachmentTiming }, losses };
    if (losses === 0) break;
  }
  return best!.plan;
}

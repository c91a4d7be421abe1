import { PartNotes } from '../contents/part-notes';
import { isEmptyDraw, renderStateOf } from '../contents/texture-parts';
import type { Call } from '../model/call';
import { guiltyLink, link } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { Draw } from '../model/passes';
import { WeakSet } from '../platform/builtins';
import type { Rule, RuleContext } from './engine/rule';

/** A depth attachment that has one value all over. `call` has cleared it, or has loaded a new texture's zeros. */
interface EvenDepth {
  value: number;
  call: Call;
  isNew: boolean;
}

/** Depth is clamped to the range from 0 to 1. The comparisons with `-equal` can pass at its ends. */
const neverPasses = (compare: GPUCompareFunction | undefined, value: number): boolean =>
  (compare === 'less' && value <= 0) || (compare === 'greater' && value >= 1);

function advise(context: RuleContext, { value, call, isNew }: EvenDepth, draw: Draw, compare: string): void {
  const pipeline = draw.pipeline!.object;
  const [right, opposite] = compare === 'less' ? [1, 'greater'] : [0, 'less'];
  const start = isNew ? 'This pass loads a depth texture that is still all 0' : `This pass clears depth to ${value}`;
  context.report({
    call,
    message: `${start}, and a pipeline's depthCompare is '${compare}'. No depth is ${compare} than ${value}, so its draws leave nothing.`,
    fix: `Set ${isNew ? "depthLoadOp to 'clear' and " : ''}depthClearValue to ${right}, or compare with '${opposite}'.`,
    links: [...guiltyLink('created by', pipeline.created, pipeline), ...link('drawn by', draw.call)],
  });
}

/** Looks at the draws up to the first that can change the depth. */
function examine(context: RuleContext, depth: EvenDepth, draws: Draw[]): void {
  // Where another draw works, one that writes no depth may be meant to show only what is hidden.
  const canWrite = ({ pipeline }: Draw): boolean => {
    const state = pipeline && renderStateOf(pipeline.object)?.depthStencil;
    return !!state?.depthWriteEnabled && !neverPasses(state.depthCompare, depth.value);
  };
  for (const draw of draws.filter((each) => !isEmptyDraw(each))) {
    const state = draw.pipeline && renderStateOf(draw.pipeline.object)?.depthStencil;
    if (!state) return;
    const { depthCompare, depthWriteEnabled, stencilFront, stencilBack } = state;
    // Shadow volumes count the fragments that fail.
    const countsFailures = [stencilFront, stencilBack].some((face) => face?.depthFailOp !== 'keep');
    if (!neverPasses(depthCompare, depth.value)) {
      if (depthWriteEnabled) return;
    } else if (!countsFailures && (depthWriteEnabled || !draws.some(canWrite))) {
      return advise(context, depth, draw, depthCompare!);
    }
  }
}

export const rule: Rule = {
  meta: {
    id: 'depth-never-passes',
    finds: "Depth that starts at 0 with the comparison `'less'`, or at 1 with `'greater'`",
    locatedAt: 'The pass that clears',
  },
  create(context) {
    const even = new PartNotes<EvenDepth>();
    const touched = new WeakSet<Tracked>();
    return {
      onTextureUse({ part, attachment, pass, call, writes }) {
        const { texture } = part;
        const isDepth = attachment?.kind === 'depth';
        const [earlier] = isDepth || (writes && !attachment) ? even.take(part) : [];
        const isNew = isDepth && !touched.has(texture) && context.wasAlwaysInspected(texture);
        if (writes && attachment?.kind !== 'stencil') touched.add(texture);
        if (!isDepth) return;
        const isCleared = attachment.loadOp === 'clear';
        const depth =
          isCleared || isNew ? { value: isCleared ? attachment.clearValue[0]! : 0, call, isNew: !isCleared } : earlier;
        if (!depth || !pass!.complete) return;
        examine(context, depth, pass!.draws);
        if (attachment.writers.length === 0 && attachment.storeOp !== 'discard') even.add(part, depth);
      },
      onGap: () => even.clear(),
    };
  },
};

/** Explains a draw whose fragments pass, but change nothing. */
import type { Probe } from '../probe/pass-prober';
import { blendConstantOf } from '../read/blending';
import type { PipelineFacts } from '../read/pipeline-facts';
import { finding, madeBy, pipelineLink, setBy, type Finding } from './finding';

function factorsOf({ descriptor }: PipelineFacts): string {
  const target = descriptor.fragment!.targets.find((each) => each?.blend && each.writeMask !== 0);
  const { srcFactor, dstFactor } = target!.blend!.color;
  return `srcFactor '${srcFactor}' and dstFactor '${dstFactor}'`;
}

export function explainSampleMask({ facts }: Probe): Finding {
  const { mask, count } = facts.descriptor.multisample!;
  const cause = `multisample.mask is 0x${(mask! >>> 0).toString(16)}, which turns off ${count === 1 ? 'its one sample' : `all ${count} samples`}`;
  return finding('masked', cause, 'Leave the mask out, or set a bit for each sample to draw.', pipelineLink(facts));
}

export function explainAlphaToCoverage({ facts }: Probe): Finding {
  const cause = 'alphaToCoverageEnabled is true, and the alpha of every fragment is too low to cover a sample';
  const fix = 'Return an alpha above 0 at location 0, or turn alphaToCoverageEnabled off.';
  return finding('masked', cause, fix, pipelineLink(facts), madeBy('fragment shader', facts.fragment!.module));
}

/** For a draw whose `blending` keeps its targets as they are. */
export function explainBlending({ draw, facts, blending }: Probe): Finding {
  const pipeline = pipelineLink(facts);
  const nothingElse = 'and it writes neither depth nor stencil';
  if (blending.kind === 'no-target') {
    const fix = 'Give the pipeline a fragment stage with a target, or set depthWriteEnabled.';
    return finding('masked', `its pipeline has no colour target, ${nothingElse}`, fix, pipeline);
  }
  if (blending.kind === 'write-mask') {
    const masks = facts.descriptor.fragment!.targets.flatMap((target) => (target ? [target.writeMask!] : []));
    const cause = masks.every((mask) => mask === 0)
      ? `writeMask is 0${masks.length > 1 ? ' for every target' : ''}`
      : `writeMask is ${masks.join(' and ')}, which has no channel of the target's format`;
    return finding(
      'masked',
      `${cause}, ${nothingElse}`,
      'Leave writeMask out, or set it to GPUColorWrite.ALL.',
      pipeline,
    );
  }
  const keeps = `blending with ${factorsOf(facts)} keeps the colour that was there`;
  if (blending.kind === 'constant') {
    const constant = `the blend constant is (${blendConstantOf(draw).join(', ')})${draw.setBlendConstant ? '' : ', since this pass never sets it'}`;
    const fix = 'Call setBlendConstant with another value before this draw. It starts at 0 in each pass.';
    return finding('masked', `${constant}, so ${keeps}`, fix, setBy('blend constant', draw.setBlendConstant), pipeline);
  }
  if (blending.kind !== 'by-colour') {
    const fix =
      "Use a srcFactor that lets the colour through, such as 'src-alpha' with dstFactor 'one-minus-src-alpha'.";
    return finding('masked', keeps, fix, pipeline);
  }
  const shader = madeBy('fragment shader', facts.fragment!.module);
  if (blending.needsZeroAlpha) {
    const fix =
      'Return an alpha above 0. Check the opacity, and the alpha of the texture or colour that it comes from.';
    return finding('masked', `every fragment has an alpha of 0, so ${keeps}`, fix, pipeline, shader);
  }
  const fix = 'Check the colour and the alpha that the fragment shader returns. Adding 0 changes nothing.';
  return finding('masked', `for every colour that the fragment shader returns, ${keeps}`, fix, pipeline, shader);
}

/** Explains a draw whose fragments are stopped by culling, the scissor rectangle, its shader, or the depth or stencil test. */
import { shaderCodeOf } from '../../model/descriptors';
import { link, type Link } from '../../model/failure';
import { Math, Set } from '../../platform/builtins';
import type { Geometry } from '../probe/batch';
import type { Probe } from '../probe/pass-prober';
import type { Positions, Range } from '../probe/positions';
import { countsOf, isScissored, primitiveCount, scissorOf, stencilReferenceOf } from '../read/draw-facts';
import type { Aspect } from '../read/pipeline-facts';
import { numberOf } from '../read/regions';
import { finding, madeBy, pipelineLink, plural, rangeText, rectangleText, setBy, type Finding } from './finding';
import { pixelBounds } from './geometry';

function isAllInView(positions: Positions | null): boolean {
  if (!positions?.divided || positions.anyNotFinite || positions.w![0] <= 0) return false;
  const { x, y, z } = positions.divided;
  return [...x, ...y].every((value) => Math.abs(value) <= 1) && z[0] >= 0 && z[1] <= 1;
}

export function explainCulling({ draw, facts }: Probe, { positions, counts }: Geometry): Finding {
  const { cullMode, frontFace } = facts.descriptor.primitive!;
  const count = primitiveCount(draw, facts, counts ?? countsOf(draw));
  const way = cullMode === 'back' ? 'away' : 'the viewer';
  // Nothing is known of the triangles that could not have been drawn anyway.
  const subject =
    count === 1
      ? 'its triangle faces'
      : isAllInView(positions) && !isScissored(draw)
        ? `all ${count ?? 'its'} triangles face`
        : `of its ${count === null ? '' : `${count} `}triangles, all that are in view face`;
  const other = frontFace === 'ccw' ? 'cw' : 'ccw';
  const fix = `Reverse the order of each triangle's vertices, or set frontFace to '${other}' or cullMode to 'none'. A transform that mirrors, such as a negative scale, reverses the order too.`;
  return finding('culled', `${subject} ${way}, and cullMode is '${cullMode}'`, fix, pipelineLink(facts));
}

export function explainScissor({ draw }: Probe, { positions }: Geometry): Finding {
  const scissor = scissorOf(draw);
  const bounds = positions && pixelBounds(draw, positions);
  const { round } = Math;
  const where = bounds
    ? `it lies within about (${round(bounds.x)}, ${round(bounds.y)}) to (${round(bounds.x + bounds.width)}, ${round(bounds.y + bounds.height)})`
    : null;
  const cause =
    scissor.width < 1 || scissor.height < 1
      ? `the scissor rectangle is ${rectangleText(scissor)}, which has no area`
      : `every fragment is outside the scissor rectangle, which is ${rectangleText(scissor)}${where ? `, while ${where}` : ''}`;
  const fix =
    'Set a scissor rectangle that covers this draw. It is in pixels from the top left, and stays in force until the pass ends.';
  return finding('scissor', cause, fix, setBy('scissor rectangle', draw.setScissorRect));
}

export function explainFragment({ facts }: Probe): Finding {
  const { discards, setsSampleMask, fragment } = facts;
  const links = [...pipelineLink(facts), ...madeBy('fragment shader', fragment!.module)];
  const shader = `the fragment shader '${fragment!.entryPoint.name}'`;
  if (discards.length === 0) {
    const fix = 'Return a sample_mask with a bit set for each sample that is to be drawn.';
    return finding('masked', `${shader} returns a sample_mask that turns off every sample`, fix, links);
  }
  const { module } = fragment!;
  const lines = [...new Set(discards.map((at) => shaderCodeOf(module).slice(0, at).split('\n').length))];
  const where = `${lines.length === 1 ? 'line' : 'lines'} ${lines.slice(0, 5).join(', ')}${lines.length > 5 ? ', …' : ''}`;
  const cause = `${shader} discards ${setsSampleMask ? 'or masks ' : ''}every fragment that would be drawn (discard is on ${where} of the WGSL)`;
  const fix =
    'Check the condition of the discard, and the values that it reads, such as an alpha cutoff and its texture.';
  const role = discards.length === 1 ? 'discarded by' : 'may be discarded by';
  const declarations = discards
    .slice(0, 3)
    .map((start) => ({ role, module, span: { start, end: start + 'discard'.length } }));
  return { ...finding('discarded', cause, fix, links), declarations };
}

/** How the values that a draw is tested against came about, and the calls behind them. */
function historyOf({ met, draw }: Probe, aspect: Aspect): { text: string; start: Link[]; writer: Link[] } {
  const { origin, start, value, writers, lastWriter } = met[aspect]!;
  const texts = {
    cleared: `was cleared to ${value}`,
    discarded: `is 0, since an earlier pass has ${aspect}StoreOp 'discard'`,
    loaded: 'is loaded with what the texture held before',
  };
  const isInThisPass = lastWriter?.pass === draw.pass;
  const who = isInThisPass
    ? plural(writers, 'earlier draw')
    : writers === 1
      ? 'a draw in an earlier pass'
      : `${writers} draws before this pass`;
  const since = lastWriter ? `, then drawn to by ${who}` : '';
  return {
    text: `the ${aspect} ${texts[start]}${since}`,
    start: link(`${aspect} ${start} by`, origin.command),
    writer: link(`${aspect} last drawn to by`, lastWriter?.command),
  };
}

/** Such as `its depth is about 0.5, `. Empty where the vertices do not tell. */
function ownDepth({ draw, facts }: Probe, positions: Positions | null): string {
  if (facts.setsDepth) return 'its depth comes from frag_depth, ';
  const { depthBias, depthBiasSlopeScale } = facts.descriptor.depthStencil!;
  if (!positions?.divided || positions.w![0] <= 0 || depthBias || depthBiasSlopeScale) return '';
  const [near, far] = [numberOf(draw.setViewport?.args[4]), numberOf(draw.setViewport?.args[5], 1)];
  const range = positions.divided.z.map((z) => near + Math.min(1, Math.max(0, z)) * (far - near)) as Range;
  return `its depth is ${rangeText(range).replace(/^\d/, 'about $&')}, `;
}

/** `isEqual` if it would pass where its depth equals the stored one. */
export function explainDepth(probe: Probe, { positions }: Geometry, isEqual: boolean): Finding {
  const { facts, met } = probe;
  const compare = facts.descriptor.depthStencil!.depthCompare!;
  const pipeline = pipelineLink(facts);
  if (compare === 'never')
    return finding('depth', "depthCompare is 'never'", "Use a comparison that can pass, such as 'less'.", pipeline);
  const { text, start, writer } = historyOf(probe, 'depth');
  const which = facts.tests.stencil
    ? ' that passes the stencil test'
    : facts.setsDepth && facts.discards.length > 0
      ? ' that is not discarded'
      : '';
  const cause = `every fragment${which} fails the depth test: depthCompare is '${compare}', ${ownDepth(probe, positions)}and ${text}`;
  const { start: began, writers, value } = met.depth!;
  const far = compare.startsWith('greater') ? 0 : 1;
  if (writers === 0 && began === 'discarded')
    return finding(
      'depth',
      cause,
      "Give the earlier pass depthStoreOp 'store', or clear the depth in this one.",
      start,
      pipeline,
    );
  if (writers === 0 && began === 'loaded') {
    const fix = `Unless that depth is meant to stay, use depthLoadOp 'clear' with a depthClearValue of ${far}. A new texture holds 0.`;
    return finding('depth', cause, fix, start, pipeline);
  }
  if (writers === 0 && value !== far && /^(less|greater)/.test(compare))
    return finding('depth', cause, `With depthCompare '${compare}', clear the depth to ${far}.`, start, pipeline);
  if (isEqual) {
    const fix = `Use depthCompare '${compare}-equal', so that a fragment passes where the same depth is stored already.`;
    return finding('depth', `${cause}. It has fragments at exactly the stored depth`, fix, pipeline, writer, start);
  }
  const fix =
    writers > 0 && compare !== 'equal'
      ? 'If it should not be hidden, check its depth against that of the earlier draws, and whether those should write depth.'
      : 'Check depthCompare against the values that the depth attachment holds.';
  return finding('depth', cause, fix, pipeline, writer, start);
}

export function explainStencil(probe: Probe): Finding {
  const { draw, facts } = probe;
  const { stencilReadMask } = facts.descriptor.depthStencil!;
  const compares = [...new Set(facts.faces.map(({ compare }) => `'${compare}'`))].join(' and ');
  const { text, start, writer } = historyOf(probe, 'stencil');
  const reference = `the reference is ${stencilReferenceOf(draw)}${draw.setStencilReference ? '' : ' (never set in this pass)'}`;
  const mask =
    (stencilReadMask! & 0xff) === 0xff ? '' : `, stencilReadMask is 0x${(stencilReadMask! & 0xff).toString(16)}`;
  const cause = `every fragment fails the stencil test: compare is ${compares}, ${reference}${mask}, and ${text}`;
  const fix =
    'Make the reference match what the stencil holds where this is drawn. setStencilReference starts at 0 in each pass.';
  const set = compares === "'never'" ? [] : setBy('stencil reference', draw.setStencilReference);
  return finding('stencil', cause, fix, set, pipelineLink(facts), writer, start);
}

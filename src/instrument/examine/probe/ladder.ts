/**
 * A draw is probed as it is, and then with one more of its tests switched off at each step. The first step at which a
 * sample passes names the test that stops it.
 */
import type { Blending } from '../read/blending';
import { isScissored } from '../read/draw-facts';
import type { Aspect, PipelineFacts } from '../read/pipeline-facts';
import type { Draw } from '../read/work';

/** Which parts of the page's state a step keeps. */
export interface Kept {
  /** The page's fragment shader. */
  fragment: boolean;
  alphaToCoverage: boolean;
  /** `or-equal` turns `less` into `less-equal`, and `greater` likewise. */
  depth: boolean | 'or-equal';
  stencil: boolean;
  culling: boolean;
  scissor: boolean;
  /** It writes depth and stencil as the page's draw does. */
  writes: boolean;
  /** It discards the fragments with which blending changes nothing. */
  blending?: Extract<Blending, { kind: 'by-colour' }>;
}

/** All but the first two are named after what they switch off. */
export type StepName =
  'as-is' | 'blended' | 'alpha-to-coverage' | 'fragment' | 'equal-depth' | 'depth' | 'stencil' | 'culling' | 'scissor';

export interface Step {
  name: StepName;
  kept: Kept;
}

/** What cannot be reproduced for a draw, and so is switched off from the start. Each is a sentence that says why. */
export type Unknowns = Partial<Record<'fragment' | Aspect, string>>;

export const MOST_STEPS = 9;

/** Why a draw that passes its first step may still be invisible. */
export function doubtAbout(facts: PipelineFacts, unknowns: Unknowns): string | undefined {
  return (
    (facts.needsFragment ? unknowns.fragment : undefined) ??
    (facts.tests.depth ? unknowns.depth : undefined) ??
    (facts.tests.stencil ? unknowns.stencil : undefined)
  );
}

/** Only the steps that switch off something which the draw has on. */
export function ladderOf(draw: Draw, facts: PipelineFacts, blending: Blending, unknowns: Unknowns): Step[] {
  const fragment = facts.needsFragment && !unknowns.fragment;
  let kept: Kept = {
    fragment,
    alphaToCoverage: fragment && facts.alphaToCoverage,
    depth: facts.tests.depth && !unknowns.depth && (fragment || !facts.setsDepth),
    stencil: facts.tests.stencil && !unknowns.stencil,
    culling: facts.culls,
    scissor: isScissored(draw),
    writes: false,
  };
  const writes = (facts.writes.depth || facts.writes.stencil) && !doubtAbout(facts, unknowns);
  const steps: Step[] = [{ name: 'as-is', kept: { ...kept, writes } }];
  const add = (name: StepName, change: Partial<Kept>): void => {
    kept = { ...kept, ...change };
    steps.push({ name, kept });
  };
  const dropFragment = (): void => {
    if (kept.fragment && (facts.discards.length > 0 || facts.setsSampleMask)) add('fragment', { fragment: false });
    kept = { ...kept, fragment: false };
  };

  if (blending.kind === 'by-colour' && !unknowns.fragment)
    steps.push({ name: 'blended', kept: { ...kept, fragment: true, blending } });
  if (kept.alphaToCoverage) add('alpha-to-coverage', { alphaToCoverage: false });
  // Without a shader that sets the depth, the depth test would judge other values than the page's.
  if (!facts.setsDepth) dropFragment();
  if (kept.depth) {
    const compare = facts.descriptor.depthStencil!.depthCompare;
    if (compare === 'less' || compare === 'greater') add('equal-depth', { depth: 'or-equal' });
    add('depth', { depth: false });
  }
  dropFragment();
  if (kept.stencil) add('stencil', { stencil: false });
  if (kept.culling) add('culling', { culling: false });
  if (kept.scissor) add('scissor', { scissor: false });
  return steps;
}

/** Decides from a draw's probes whether it leaves anything. */
import { doubtAbout, type StepName } from '../probe/ladder';
import type { Probe } from '../probe/pass-prober';
import { WHY } from '../probe/plan';
import type { History } from '../probe/scratch';
import { masksAllSamples } from '../read/draw-facts';
import { ASPECTS } from '../read/pipeline-facts';
import type { Finding } from './finding';
import { explainEmpty, explainGeometry } from './geometry';
import { explainAlphaToCoverage, explainBlending, explainSampleMask } from './masks';
import { explainCulling, explainDepth, explainFragment, explainScissor, explainStencil } from './tests';

/** A finding if the draw is invisible, a sentence if it could not be examined, and null if it leaves something. */
export type Verdict = Finding | string | null;

const NO_POSITIONS = 'It has no fragments, but we could not read its positions to tell why.';

/** The steps at which a draw has fragments, whose shader may have run. */
const RASTERISED: (StepName | undefined)[] = [
  'as-is',
  'alpha-to-coverage',
  'fragment',
  'equal-depth',
  'depth',
  'stencil',
];

/** Its pipeline is made to write no colour, whatever the pass's state and the shader's results. */
const writesNoColour = ({ blending }: Probe): boolean => ['no-target', 'write-mask', 'factors'].includes(blending.kind);

/** The browser has refused some of the work that we took to have made these values. */
const isSpoilt = (history: History | undefined): boolean =>
  !!history && (history.origin.submit.refused || history.batches.some(({ failure }) => failure));

/** A stencil operation also runs for fragments that fail, as shadow volumes rely on. */
function writesStencilOnFailure({ facts }: Probe, step: StepName | undefined): boolean {
  const has = (operation: 'failOp' | 'depthFailOp'): boolean => facts.faces.some((face) => face[operation] !== 'keep');
  if (!facts.writes.stencil || !RASTERISED.includes(step)) return false;
  // The step that drops the fragment shader does not tell whether fragments which fail a test are discarded too.
  return has('failOp') || (step !== 'stencil' && has('depthFailOp'));
}

function judgePassing(probe: Probe, passed: (name: StepName) => boolean | undefined): Verdict {
  const { facts, blending, unknowns } = probe;
  if (facts.writesStorage) return null;
  const isKept = blending.kind === 'constant' || passed('blended') === false;
  if (isKept && !facts.writes.stencil)
    return { ...explainBlending(probe), remains: facts.writes.depth ? 'it only writes depth' : undefined };
  return doubtAbout(facts, unknowns) ?? (blending.kind === 'by-colour' ? unknowns.fragment : undefined) ?? null;
}

function explainStep(probe: Probe, step: StepName | undefined): Finding | string {
  const geometry = probe.batch!.geometryOf(probe.number);
  if (step === 'alpha-to-coverage') return explainAlphaToCoverage(probe);
  if (step === 'fragment') return explainFragment(probe);
  if (step === 'equal-depth' || step === 'depth') return explainDepth(probe, geometry, step === 'equal-depth');
  if (step === 'stencil') return explainStencil(probe);
  if (step === 'culling') return explainCulling(probe, geometry);
  if (step === 'scissor') return explainScissor(probe, geometry);
  return explainGeometry(probe, geometry) ?? NO_POSITIONS;
}

/** The verdict on a draw for which its state alone decides. Undefined for any other. */
function judgeByState(probe: Probe): Verdict | undefined {
  const { draw, facts, batch, blending } = probe;
  const isColourless = writesNoColour(probe);
  // The answer to the page's own query is what such a draw is for, and "no samples" is an answer too.
  if (isColourless && draw.inQuery) return null;
  if (!batch) return explainEmpty(probe);
  if (facts.writesStorage) return undefined;
  const writesOnlyColour = !facts.writes.depth && !facts.writes.stencil;
  if (writesOnlyColour && (isColourless || blending.kind === 'constant')) return explainBlending(probe);
  return masksAllSamples(facts) ? explainSampleMask(probe) : undefined;
}

/** Call it once the probe's batch, and all that were submitted before that one, have finished. */
export function judge(probe: Probe): Verdict {
  const byState = judgeByState(probe);
  if (byState !== undefined) return byState;
  const { facts, queries, met } = probe;
  const batch = probe.batch!;
  const isColourless = writesNoColour(probe);
  if (batch.failure) return batch.failure;
  if (ASPECTS.some((aspect) => facts.tests[aspect] && isSpoilt(met[aspect]))) return WHY.earlierDraw;

  const passed = (name: StepName): boolean | undefined => {
    const step = queries.find((each) => each.name === name);
    return step && batch.passed(step.query);
  };
  const step = queries.find(({ name, query }) => name !== 'blended' && batch.passed(query))?.name;
  if (step === 'as-is') {
    const doubt = facts.writesStorage && !isColourless ? doubtAbout(facts, probe.unknowns) : undefined;
    return doubt ?? judgePassing(probe, passed);
  }
  if (writesStencilOnFailure(probe, step)) return null;
  if (!facts.writesStorage) return explainStep(probe, step);
  if (masksAllSamples(facts)) return WHY.storage;
  if (!RASTERISED.includes(step)) return explainStep(probe, step);
  if (isColourless) return null;
  const verdict = explainStep(probe, step);
  return typeof verdict === 'string' ? verdict : { ...verdict, remains: 'its shader may still write to storage' };
}

import { RateLimiter } from '../platform/rate-limiter';
import type { Capabilities } from '../devices';
import { mayLackCapabilities, missingCapabilities } from '../diagnose/missing-capabilities';
import type { Failure } from '../explain/failure';
import { link } from '../explain/object-links';
import { expectAnswer } from '../pending';
import { now, Object } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { addRelated, isOnRecord } from '../problems/entry';
import { advise, type Rule } from './rule';

/** A proof takes at least one device, so a page with hundreds of different mistakes gets no proof for each. */
const proofs = new RateLimiter(50, 1, now);
/** They run one at a time, so that the cap on twins holds for all together. */
let latestProof: Promise<unknown> | undefined;

function adviseRequest(failure: Failure, { features, limits }: Capabilities): void {
  const [call, device] = [failure.call!, failure.device!];
  const raised = Object.entries(limits);
  const needs = [
    ...features.map((name) => `the feature '${name}'`),
    ...raised.map(([name, value]) => `a ${name} of ${value} (the device has ${device.granted.limits[name]})`),
  ];
  const members = [
    features.length > 0 ? [`  requiredFeatures: [${features.map((name) => `'${name}'`).join(', ')}],`] : [],
    raised.length > 0
      ? [`  requiredLimits: { ${raised.map(([name, value]) => `${name}: ${value}`).join(', ')} },`]
      : [],
  ];
  const request = device.tracked.created;
  addRelated(failure.entry!, link('device requested by', request, device.tracked));
  advise('not-requested', {
    call: request ?? call,
    message: `${call.method.key} needs ${needs.join(' and ')}, which the adapter offers but this requestDevice() did not ask for.`,
    fix: 'Ask for it in requestDevice(), after checking that the adapter has it.',
    snippet: ['adapter.requestDevice({', ...members.flat(), '});'].join('\n'),
    about: failure,
    links: link('needed by', call),
  });
}

export const notRequested: Rule = {
  id: 'not-requested',
  onFailure(failure) {
    const { entry, severity } = failure;
    if (severity !== 'error' || entry?.cause || entry?.problem.count !== 1) return;
    if (!mayLackCapabilities(failure) || !proofs.take()) return;
    const earlier = latestProof;
    latestProof = fencedAsync('rule not-requested', async () => {
      await earlier;
      const missing = await missingCapabilities(failure);
      if (missing && isOnRecord(entry)) adviseRequest(failure, missing);
    });
    expectAnswer(latestProof);
  },
};

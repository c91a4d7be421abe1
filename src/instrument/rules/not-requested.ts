import type { Capabilities } from '../model/device';
import { link } from '../model/failure';
import { Object } from '../platform/builtins';
import { RateLimiter } from '../platform/rate-limiter';
import type { CountedFailure, Rule, RuleContext } from './engine/rule';

function adviseRequest(context: RuleContext, about: CountedFailure, { features, limits }: Capabilities): void {
  const [call, device] = [about.failure.call!, about.failure.device!];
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
  context.addRelated(about, link('device requested by', request, device.tracked));
  context.report({
    call: request ?? call,
    message: `${call.method.key} needs ${needs.join(' and ')}, which the adapter offers but this requestDevice() did not ask for.`,
    fix: 'Ask for it in requestDevice(), after checking that the adapter has it.',
    snippet: ['adapter.requestDevice({', ...members.flat(), '});'].join('\n'),
    about,
    links: link('needed by', call),
  });
}

export const rule: Rule = {
  meta: {
    id: 'not-requested',
    finds: 'A failed call that needs a limit or feature which the adapter offers, with the change to make',
    locatedAt: '`requestDevice`',
  },
  create(context) {
    // A proof takes at least one spare device, so a page with hundreds of different mistakes does not get one for each.
    const proofs = new RateLimiter(50, 1, context.now);
    return {
      onFailure(counted) {
        const { failure, problem } = counted;
        if (failure.severity !== 'error' || problem.causedBy || problem.count !== 1) return;
        if (!context.mayLackCapabilities(failure) || !proofs.take()) return;
        // Background work runs one piece at a time, so the cap on the memory of twins holds for all proofs together.
        context.inBackground(async () => {
          const missing = await context.missingCapabilities(failure);
          if (missing) adviseRequest(context, counted, missing);
        });
      },
    };
  },
};

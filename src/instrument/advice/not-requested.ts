import { link } from '../explain/object-links';
import { unmetDemands } from './demands';
import { advise, type Rule } from './rule';

export const notRequested: Rule = {
  id: 'not-requested',
  onFailure(failure) {
    const { call, device, entry, severity } = failure;
    if (!call || !device?.offered || severity !== 'error' || entry?.cause || entry?.problem.count !== 1) return;
    const { granted, offered } = device;
    const unmet = unmetDemands(call, granted);
    const features = unmet.features.filter((name) => offered.features.includes(name));
    const limits = unmet.limits.filter(([name, value]) => value <= offered.limits[name]!);
    if (features.length + limits.length === 0) return;

    const needs = [
      ...features.map((name) => `the feature '${name}'`),
      ...limits.map(([name, value]) => `a ${name} of ${value} (the device has ${granted.limits[name]})`),
    ];
    const members = [
      features.length > 0 ? [`  requiredFeatures: [${features.map((name) => `'${name}'`).join(', ')}],`] : [],
      limits.length > 0
        ? [`  requiredLimits: { ${limits.map(([name, value]) => `${name}: ${value}`).join(', ')} },`]
        : [],
    ];
    const request = device.tracked.created;
    advise('not-requested', {
      call: request ?? call,
      message: `${call.method.key} needs ${needs.join(' and ')}, which the adapter offers but this requestDevice() did not ask for.`,
      fix: 'Ask for it in requestDevice(), after checking that the adapter has it.',
      snippet: ['adapter.requestDevice({', ...members.flat(), '});'].join('\n'),
      about: failure,
      links: link('needed by', call),
    });
  },
};

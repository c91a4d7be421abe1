/** A device of our own, for the questions that the page's device cannot answer: it is gone, or lacks a feature. */
import type { Capabilities, TrackedDevice } from '../model/device';
import { currentGpu } from '../platform/gpu';
import { callNative, CannotAsk } from '../platform/natives';
import { orElse } from '../platform/promises';
import { PrivateScopes } from '../model/private-scopes';
import { Twins } from './twins';

const NOTHING_MORE: Capabilities = { features: [], limits: {} };

/** Requests a device with the same options as the page's, plus `more`. */
async function requestSpare(origin: TrackedDevice, more: Capabilities): Promise<GPUDevice> {
  const request = origin.tracked.created;
  const { featureLevel, powerPreference, forceFallbackAdapter } =
    request?.target?.descriptor<GPURequestAdapterOptions>() ?? {};
  const limits = request ? origin.tracked.descriptor<GPUDeviceDescriptor>().requiredLimits : origin.granted.limits;
  const descriptor = {
    label: origin.tracked.label,
    requiredFeatures: [...origin.granted.features, ...more.features],
    requiredLimits: { ...limits, ...more.limits },
  };
  const ask = (type: string, key: string, self: unknown, argument: object): Promise<unknown> =>
    orElse(callNative(type, key, self, [argument]) as Promise<unknown>, null);
  // Firefox prints a warning for each request of a level that it does not have, and gives the core level.
  const isCore = origin.granted.features.includes('core-features-and-limits');
  const options = { featureLevel: isCore ? undefined : featureLevel, powerPreference, forceFallbackAdapter };
  const adapter = await ask('GPU', 'requestAdapter', currentGpu(), options);
  const device = adapter && (await ask('GPUAdapter', 'requestDevice', adapter, descriptor));
  if (!device) throw new CannotAsk('The browser gives no further device.');
  return device as GPUDevice;
}

/** Runs `ask` with a new device like `origin`, and with twins on it. Both are destroyed afterwards. */
export async function onSpareDevice<T>(
  origin: TrackedDevice,
  ask: (scopes: PrivateScopes, twins: Twins) => Promise<T>,
  more = NOTHING_MORE,
): Promise<T> {
  const device = await requestSpare(origin, more);
  const scopes = new PrivateScopes(device);
  const twins = new Twins(origin, () => true, device);
  try {
    const answer = await ask(scopes, twins);
    // A device that has been lost accepts everything, so it must still refuse what is certainly wrong.
    const refusal = await scopes.inPrivateScopes(() => twins.create('Buffer', { size: 4, usage: 0 }));
    if (!refusal) throw new CannotAsk('The spare device was lost.');
    return answer;
  } finally {
    twins.destroy();
    callNative('GPUDevice', 'destroy', device);
  }
}

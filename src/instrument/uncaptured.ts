import type { DeviceState } from './devices';
import { hash } from './hash';
import { host } from './host';

/** Chromium stops printing a device's errors after this many. */
const MOST_CONSOLE_WARNINGS = 500;
const MOST_REMEMBERED = 20_000;

const histories = new WeakMap<DeviceState, { warnings: number; sent: Set<string> }>();

/** Sends an `uncapturederror` event, and prints the error, as this browser would have. */
export function dispatchUncaptured(state: DeviceState, error: GPUError): void {
  const history = histories.get(state) ?? histories.set(state, { warnings: 0, sent: new Set() }).get(state)!;
  const firefox = 'InternalError' in globalThis;
  // Firefox sends each message once for a device. Chromium sends all, until the device is destroyed.
  if (firefox) {
    const key = hash(error.message);
    if (history.sent.has(key)) return;
    if (history.sent.size < MOST_REMEMBERED) history.sent.add(key);
  } else if (state.tracked.destroyed) {
    return;
  }
  const event = new GPUUncapturedErrorEvent('uncapturederror', { error, cancelable: !firefox });
  if (!GPUDevice.prototype.dispatchEvent.call(state.device, event)) return;
  if (++history.warnings <= MOST_CONSOLE_WARNINGS) host().warn(error.message);
  if (history.warnings === MOST_CONSOLE_WARNINGS) {
    host().warn('WebGPU: too many warnings; no more are printed for this GPUDevice.');
  }
}

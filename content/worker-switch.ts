/**
 * How worker-switch.iife.ts tells the relay that workers are to be recorded. The extension's content scripts share a
 * global object that the page cannot reach, and either of the two scripts may run first.
 */
const shared = globalThis as { workerSwitchOn?: boolean; onWorkerSwitch?: () => void };

export function turnWorkerSwitchOn(): void {
  shared.workerSwitchOn = true;
  shared.onWorkerSwitch?.();
}

export function whenWorkerSwitchOn(listener: () => void): void {
  if (shared.workerSwitchOn) listener();
  else shared.onWorkerSwitch = listener;
}

/** The extension's content scripts share a global that the page cannot reach. Either of these may run first. */
const shared = globalThis as { workerSwitchOn?: boolean; onWorkerSwitch?: () => void };

export function turnWorkerSwitchOn(): void {
  shared.workerSwitchOn = true;
  shared.onWorkerSwitch?.();
}

export function whenWorkerSwitchOn(listener: () => void): void {
  if (shared.workerSwitchOn) listener();
  else shared.onWorkerSwitch = listener;
}

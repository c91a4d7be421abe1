/** The extension's content scripts share a global that the page cannot reach. */
const shared = globalThis as { workerSwitchOn?: boolean };

export function turnWorkerSwitchOn(): void {
  shared.workerSwitchOn = true;
}

export const isWorkerSwitchOn = (): boolean => shared.workerSwitchOn === true;

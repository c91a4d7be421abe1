/** What all watchers of a document or worker share. */
import type { Methods } from '../instrument/platform/natives';
import type { Device } from '../report/types';
import type { Tell } from './finding';

const MOST_DEVICES = 200;

/** WebGPU's methods as they were before we wrapped them. */
export const natives: Methods = {};

export const listeners: Tell[] = [];

export const tell: Tell = (finding) => listeners.forEach((listener) => listener(finding));

export const devices: Device[] = [];

/** What the report's source says. `devices` includes those that there was no room to list. */
export const totals = { startedLate: false, uncaptured: 0, devices: 0 };

export function listDevice(device: Device): Device {
  if (++totals.devices <= MOST_DEVICES) devices.push(device);
  return device;
}

export const state = {
  /** Set for good once a recorder has started. It hears the same errors, so our own listeners then keep quiet. */
  hasRecorder: false,
  /** A watcher has asked for the compiler's warnings. */
  wantsWarnings: false,
};

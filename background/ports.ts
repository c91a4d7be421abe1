import browser, { type Runtime } from 'webextension-polyfill';
import type { BackgroundToDevtools, BackgroundToRelay } from '../src/protocol/routes';

export type Port = Runtime.Port;

export function post(port: Port, message: BackgroundToRelay | BackgroundToDevtools): void {
  try {
    port.postMessage(message);
  } catch {
    // The port has closed, and its disconnect event is on the way.
  }
}

export function onClose(port: Port, listener: () => void): void {
  port.onDisconnect.addListener(() => {
    // Chromium logs `lastError` as unchecked unless it is read.
    void browser.runtime.lastError;
    listener();
  });
}

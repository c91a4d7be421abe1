/**
 * Registered only for origins whose workers are recorded. A page may start a worker in its first script, before any
 * stored setting could be read, so running this script is what turns the recording of workers on.
 */
import { registeredOrigin } from './registered-origin';
import { turnWorkerSwitchOn } from './worker-switch';

const wantedOrigin = registeredOrigin();

// A sandboxed frame's `origin` is "null", so the origin of its URL is compared too.
if (wantedOrigin === null || wantedOrigin === origin || wantedOrigin === location.origin) turnWorkerSwitchOn();

/**
 * Registered only for origins whose workers are recorded. A page may start a worker in its first script, before any
 * stored setting could be read, so running this script is what turns the recording of workers on.
 */
import { turnWorkerSwitchOn } from './worker-switch';

// Firefox's match patterns cannot name a port, so there the origin is a parameter of this script's URL. A content
// script can read its own URL only from an Error.
const { fileName } = new Error() as { fileName?: string };
const wantedOrigin = fileName ? new URL(fileName).searchParams.get('origin') : null;

// A sandboxed frame's `origin` is "null", so the origin of its URL is compared too.
if (wantedOrigin === null || wantedOrigin === origin || wantedOrigin === location.origin) turnWorkerSwitchOn();

/**
 * Registered only for origins whose workers are recorded. A page may start a worker in its first script, before any
 * stored setting could be read, so the setting is this script's presence.
 */
import { turnWorkerSwitchOn } from './worker-switch';

// Firefox cannot match a port, so there the origin comes in this script's own URL, which only an Error tells.
const { fileName } = new Error() as { fileName?: string };
const only = fileName ? new URL(fileName).searchParams.get('origin') : null;

// A sandboxed frame has no origin to compare, but its URL has.
if (only === null || only === origin || only === location.origin) turnWorkerSwitchOn();

/**
 * Registered only for origins whose workers are recorded. A page may start a worker in its first script, before any
 * stored setting could be read, so the setting is this script's presence.
 */
import { turnWorkerSwitchOn } from './worker-switch';

turnWorkerSwitchOn();

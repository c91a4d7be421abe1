/** Runs in the page's world of each document that needs it. It starts the recorder with what the hook hands over. */
import { acceptHandover, type Handover } from '../src/page/hook/handover';

/** `content/recorder-body.ts`, which the build puts in a function of this name. */
declare function webgpuErrorsRecorder(workerStart: undefined, handover: Handover, builtins: Handover['builtins']): void;

acceptHandover((handover) => webgpuErrorsRecorder(undefined, handover, handover.builtins));

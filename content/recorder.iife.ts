/** Runs in the page's world of each document that needs it, and again in each recorded worker. */
import { acceptHandover } from '../src/hook/handover';
import { attach } from '../src/instrument';
import { runInDocument } from '../src/transport/in-document';
import type { RecorderScript, WorkerStart } from '../src/workers/bootstrap';
import { runInWorker } from '../src/workers/in-worker';

/** The build wraps this script in `function webgpuErrorsRecorder(workerStart)`. */
declare const webgpuErrorsRecorder: RecorderScript;
declare const workerStart: WorkerStart | undefined;

if (workerStart) runInWorker(attach, webgpuErrorsRecorder, workerStart);
else acceptHandover((handover) => runInDocument(attach, webgpuErrorsRecorder, handover));

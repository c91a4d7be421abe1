/** The recorder in a document, and again in each recorded worker. */
import type { Handover } from '../src/hook/handover';
import { attach } from '../src/instrument';
import { runInDocument } from '../src/transport/in-document';
import type { RecorderScript, WorkerStart } from '../src/workers/bootstrap';
import { runInWorker } from '../src/workers/in-worker';

/** The build wraps this script in `function webgpuErrorsRecorder(workerStart, hookHandover, webgpuErrorsBuiltins)`. */
declare const webgpuErrorsRecorder: RecorderScript;
declare const workerStart: WorkerStart | undefined;
declare const hookHandover: Handover;

if (workerStart) runInWorker(attach, webgpuErrorsRecorder, workerStart);
else runInDocument(attach, webgpuErrorsRecorder, hookHandover);

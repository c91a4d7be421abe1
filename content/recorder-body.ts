/** The recorder script's entry point. It runs in a document, and again as the first script of each recorded worker. */
import type { Handover } from '../src/page/hook/handover';
import { attach } from '../src/instrument';
import { runInDocument } from '../src/page/in-document';
import type { RecorderScript, WorkerStart } from '../src/page/worker-startup/bootstrap';
import { runInWorker } from '../src/page/in-worker';

/** The build wraps this script in `function webgpuErrorsRecorder(workerStart, hookHandover, webgpuErrorsBuiltins)`. */
declare const webgpuErrorsRecorder: RecorderScript;
declare const workerStart: WorkerStart | undefined;
declare const hookHandover: Handover;

if (workerStart) runInWorker(attach, webgpuErrorsRecorder, workerStart);
else runInDocument(attach, webgpuErrorsRecorder, hookHandover);

/** Runs in the page's world of every document before its first script, and again in each recorded worker. */
import { attach } from '../src/instrument';
import { runInDocument } from '../src/transport/in-document';
import type { Hook, WorkerStart } from '../src/workers/bootstrap';
import { runInWorker } from '../src/workers/in-worker';

/** The build wraps this script in `function webgpuErrorsHook(workerStart)`. */
declare const webgpuErrorsHook: Hook;
declare const workerStart: WorkerStart | undefined;

if (workerStart) runInWorker(attach, webgpuErrorsHook, workerStart);
else runInDocument(attach, webgpuErrorsHook);

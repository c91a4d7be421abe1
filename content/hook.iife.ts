/** Runs in the page's world of every document before its first script, and again in each recorded worker. */

import { runInDocument } from '../src/transport/in-document';
import { attachOnDemand, type Recorder } from '../src/transport/on-demand';
import type { Hook, WorkerStart } from '../src/workers/bootstrap';
import { runInWorker } from '../src/workers/in-worker';

/** The build wraps this script in `function webgpuErrorsHook(workerStart)`, beside `loadRecorder`. */
declare const webgpuErrorsHook: Hook;
declare function loadRecorder(): Recorder;
declare const workerStart: WorkerStart | undefined;

if (workerStart) runInWorker(loadRecorder().attach, webgpuErrorsHook, workerStart);
else runInDocument(attachOnDemand(loadRecorder), webgpuErrorsHook);

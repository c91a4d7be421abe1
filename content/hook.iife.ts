/** Runs in the page's world of every document, before its first script. */
import { runHook } from '../src/page/hook';

if ('GPU' in globalThis) runHook();

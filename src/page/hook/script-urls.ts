/** The URLs that our scripts' frames have in stacks and in the debugger, in pages and in workers. */
export const HOOK_URL = 'webgpu-errors://extension/hook.js';
export const RECORDER_URL = 'webgpu-errors://extension/recorder.js';

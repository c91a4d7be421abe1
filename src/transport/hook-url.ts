/** The URL that the hook's frames have in stacks and in the debugger, in pages and in workers. */
export const HOOK_URL = 'webgpu-errors://extension/hook.js';

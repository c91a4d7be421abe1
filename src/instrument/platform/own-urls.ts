/** The URL of the script that the debugger shows at a pause; see `pause/pause-script.ts`. */
export const PAUSE_URL = 'webgpu-errors://extension/paused.js';

/** The recorder as the hook holds it: inside a function that is not compiled until a page reaches for WebGPU. */
export { attach } from './index';
export { adoptNatives } from './natives';

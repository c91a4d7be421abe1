import { WeakMap } from './builtins';

/**
 * What each adapter and device was requested from. It is here only to keep that alive: Dawn in Node crashes on a call once
 * the result of its `create` has been collected, and our questions may come after the program's last line.
 */
export const origins = new WeakMap<object, unknown>();

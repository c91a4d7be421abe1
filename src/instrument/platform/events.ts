import { Object } from './builtins';

/** A browser gives each event its own `isTrusted`, which no script can remove. Node has it on the prototype. */
export const isNodesEvent = (event: Event): boolean => !Object.hasOwn(event, 'isTrusted');

/**
 * False for an event that a script has made up. Dawn in Node makes its own events as a script would, so there all of them
 * count.
 */
export const isBrowsersEvent = (event: Event): boolean => event.isTrusted || isNodesEvent(event);

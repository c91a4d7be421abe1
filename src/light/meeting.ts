/** Copies of this code and the recorder find each other through events, which leave no global behind. */
import { CustomEvent, performance } from './builtins';

export interface Search<Join> {
  join?: Join;
}

/** The same places as in `instrument/index.ts`. Node's global object is no event target, nor is a fake `performance`. */
const places = (): Partial<EventTarget>[] => [performance, globalThis];

/** Gives the function with which whoever has answered can be joined. */
export function search<Join>(name: string, detail: Search<Join> = {}): Join | undefined {
  for (const place of places()) place.dispatchEvent?.(new CustomEvent(name, { detail }));
  return detail.join;
}

export function onSearch(name: string, listener: (event: Event) => void): void {
  for (const place of places()) place.addEventListener?.(name, listener);
}

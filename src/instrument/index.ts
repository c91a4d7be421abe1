import type { AttachOptions, Client } from './client';
import { join } from './recorder';

export type { AttachOptions, Client } from './client';

/**
 * Copies of this code find each other through an event, which leaves no global behind. It goes by way of `performance`,
 * since document.open() erases the window's listeners.
 */
const FIND = 'webgpu-errors:find-recorder';

interface Search {
  join?: typeof join;
}

let answering = false;

function answer(event: Event): void {
  const search = (event as CustomEvent<Search | null>).detail;
  if (search) search.join ??= join;
}

/** Joins the realm's recorder, and starts it if this is the first client. Two recorders would report everything twice. */
export function attach(options: AttachOptions = {}): Client {
  const search: Search = {};
  try {
    if (!answering) {
      performance.dispatchEvent(new CustomEvent(FIND, { detail: search }));
      answering = !search.join;
      if (answering) performance.addEventListener(FIND, answer);
    }
  } catch {
    // The page has replaced one of those globals, so no other copy can be found.
  }
  return (search.join ?? join)(options);
}

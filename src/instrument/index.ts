import { version } from '../../package.json';
import type { Source } from '../report/types';
import { allRules } from './all-rules';
import type { AttachOptions, Client } from './client';
import { Clients } from './clients';
import { CustomEvent, EventTarget, Object, performance } from './platform/builtins';
import { fenced } from './platform/faults';

export type { AttachOptions, Client } from './client';

/** Copies of this code find each other through an event, which leaves no global behind. */
const FIND = 'webgpu-errors:find-recorder';

/** The recorder of this release answers a search without giving its version. */
const UNVERSIONED = '0.1.0';

interface Search {
  join?: typeof join;
  version?: string;
}

/** Made on first use, so that importing the library has no effect. */
let clients: Clients | undefined;
/** This copy of the code runs the recorder, and answers the searches of later copies. */
let answering = false;

const join = (options: AttachOptions): Client => (clients ??= new Clients(allRules())).add(options);

function answer(event: Event): void {
  const search = (event as CustomEvent<Search | null>).detail;
  if (search && !search.join) Object.assign(search, { join, version });
}

/** document.open() erases the window's listeners, and fake timers replace `performance`, so both are used. */
function meetingPlaces(): EventTarget[] {
  const places: unknown[] = [performance, globalThis];
  return places.filter((place) => place instanceof EventTarget);
}

function findOrAnswer(search: Search): void {
  const { addEventListener, dispatchEvent } = EventTarget.prototype;
  for (const place of meetingPlaces()) dispatchEvent.call(place, new CustomEvent(FIND, { detail: search }));
  answering = !search.join;
  if (answering) for (const place of meetingPlaces()) addEventListener.call(place, FIND, answer);
}

function withVersion(client: Client, recorder: string): Client {
  const mark = (source: Source): Source => ({ ...source, recorder });
  return {
    ...client,
    subscribe: (listener) => client.subscribe((update) => listener({ ...update, source: mark(update.source) })),
    async report() {
      const report = await client.report();
      return { ...report, sources: report.sources.map(mark) };
    },
  };
}

/**
 * Joins the realm's recorder, and starts it if this is the first client. Two recorders would report everything twice.
 */
export function attach(options: AttachOptions = {}): Client {
  const search: Search = {};
  if (!answering) fenced('looking for another recorder', () => findOrAnswer(search));
  if (!search.join) return join(options);
  return search.version ? search.join(options) : withVersion(search.join(options), UNVERSIONED);
}

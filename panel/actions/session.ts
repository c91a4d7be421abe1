/** Joins the connection to the stores, and holds every action that reaches the inspected page. */
import type { Update } from '../../src/protocol/messages';
import { validateUpdate } from '../../src/protocol/validate';
import type { Excerpt } from '../../src/report/source-maps';
import type { Location, Occurrence } from '../../src/report/types';
import { connect, type Connection, type Frame, type Navigation } from '../browser/connection';
import { reloadPage } from '../browser/inspected-page';
import { dropPageLink, IS_CHROMIUM } from '../browser/inspected-window';
import { sourceLoader } from '../browser/source-loader';
import { loadPreferences } from '../browser/storage';
import { LiveLog } from '../model/live-log';
import { LocationMapper } from '../model/location-mapper';
import { createLookup } from '../model/lookup';
import { toSettings } from '../model/preferences';
import { listsProblems } from '../model/view';
import { useLog } from '../stores/log';
import { usePage } from '../stores/page';
import { cancelBreakpoint, switchToOrigin, useSettings } from '../stores/settings';
import { clearEntryReferences, currentCursor, showFailure, useUi } from '../stores/ui';

const BATCH_MS = 100;
const MAX_BATCH_MS = 1_500;
/** Under a storm, the panel rests this many times as long as it took to draw a batch. */
const REST_FACTOR = 10;

const log = new LiveLog();
const locationMapper = new LocationMapper(log.records, schedulePublish);
let connection: Connection | null = null;
let timer: ReturnType<typeof setTimeout> | null = null;
let batchMs = BATCH_MS;
let refusal: string | null = null;

function publish(): void {
  if (timer !== null) clearTimeout(timer);
  timer = null;
  const started = performance.now();
  const { earlier, droppedPages, full } = log;
  useLog.setState({ live: createLookup(log.report(), earlier), droppedPages, full, refusal });
  // React has rendered by the time that this microtask runs.
  queueMicrotask(() => (batchMs = Math.max(BATCH_MS, (performance.now() - started) * REST_FACTOR)));
}

/** Cached maps resolve in microtasks, so waiting one task keeps a repeat from flashing its generated line. */
function scheduleBatch(): void {
  timer ??= setTimeout(
    () => {
      mapLocations();
      timer = setTimeout(publish);
    },
    Math.min(batchMs, MAX_BATCH_MS),
  );
}

function schedulePublish(): void {
  timer ??= setTimeout(publish);
}

/** A page with nothing wrong is asked for no source until the user looks at a location in it. */
function mapLocations(): void {
  const ui = useUi.getState();
  const browsing = !listsProblems(ui.view) || currentCursor(ui) !== undefined;
  locationMapper.release([]);
  for (const [id, { problems, scopes, source }] of log.records) {
    if (browsing || problems.size > 0 || scopes.size > 0 || source.pause) void locationMapper.map(id);
  }
}

const isPaused = (): boolean =>
  [...log.records.values()].some(({ source }) => source.pause?.state === 'paused' && !log.earlier.has(source.id));

function receive(data: unknown, frame: Frame): void {
  const { preferences, breakpoint } = useSettings.getState();
  if (!frame.current && !preferences.preserveLog) return;
  let update: Update;
  try {
    update = validateUpdate(data);
  } catch (error) {
    refusal = (error as Error).message;
    return scheduleBatch();
  }
  const { id, pause } = update.source;
  log.apply(update, frame.current);
  if (frame.current) {
    const left = (): boolean => !log.records.has(id) || log.earlier.has(id);
    locationMapper.follow(id, () => sourceLoader(frame, { paused: isPaused, left }));
  }
  if (breakpoint && pause?.breakpoint === breakpoint.id) cancelBreakpoint();
  scheduleBatch();
}

function leavePage(earlier: string[]): void {
  const { preserveLog } = useSettings.getState().preferences;
  dropPageLink();
  log.leave(earlier, preserveLog);
  locationMapper.release(earlier);
  refusal = null;
  if (!preserveLog && !useLog.getState().imported) clearEntryReferences();
  useUi.setState({ dismissed: new Set() });
  usePage.setState(({ navigations }) => ({ navigations: navigations + 1, noContentScript: false }));
  publish();
}

function navigate({ origin, earlier }: Navigation): void {
  leavePage(earlier);
  void switchToOrigin(origin);
}

/** No content script runs in the browser's own pages, nor in Chromium in a data: URL, so only devtools see these. */
function onDevtoolsNavigated(url: string): void {
  if (/^(https?|file|blob):/.test(url) || (url.startsWith('data:') && !IS_CHROMIUM)) return;
  leavePage([...log.records.keys()]);
  usePage.setState({ workers: null, noContentScript: url !== 'about:blank' });
  // This event can trail the first updates of the page after it.
  connection?.send({ type: 'resend' });
}

export async function startSession(): Promise<void> {
  useSettings.setState({ preferences: await loadPreferences() });
  // Until the first change, which is the arrival of the origin's mutes, the devtools page's settings stay in force.
  useSettings.subscribe(({ preferences, muted, breakpoint }) =>
    connection?.send({ type: 'settings', settings: toSettings(preferences, muted, breakpoint) }),
  );
  useUi.subscribe((ui, before) => {
    if (ui.view !== before.view || (currentCursor(ui) && !currentCursor(before))) mapLocations();
  });
  connection = connect({
    onUpdate: receive,
    onNavigated: navigate,
    onWorkers: (workers) => usePage.setState({ workers }),
    onStatus: (status) => usePage.setState({ status }),
  });
  chrome.devtools.network.onNavigated.addListener(onDevtoolsNavigated);
}

export function clearLog(): void {
  connection?.send({ type: 'clear' });
  log.clear();
  refusal = null;
  clearEntryReferences();
  publish();
}

export function rearm(): void {
  connection?.send({ type: 'rearm' });
}

export function pauseAt(occurrence: Occurrence, when: 'next-time' | 'after-reload'): void {
  // An error of every frame would otherwise stop the old page before it has gone.
  const except = when === 'after-reload' ? [...log.records.keys()] : [];
  useSettings.setState({ breakpoint: { id: crypto.randomUUID(), occurrence, except } });
  if (when === 'after-reload') reloadPage();
}

export function recordWorkers(on: boolean, then?: () => void): void {
  connection?.setWorkers(on).then(then, showFailure('The worker switch could not be set'));
}

export function loadExcerpt(source: string, location: Location, context: number): Promise<Excerpt | null> {
  return locationMapper.excerpt(source, location, context);
}

/** Feeds the stores from the connection, and has the actions that send something to the inspected page. */
import browser from 'webextension-polyfill';
import type { Command, Update } from '../../src/protocol/messages';
import { validateUpdate } from '../../src/protocol/validate';
import type { Excerpt } from '../../src/report/source-maps';
import type { Location, Occurrence, Problem } from '../../src/report/types';
import { connect, type Connection, type Navigation, type SendingDocument } from '../browser/connection';
import { forgetResources, reloadPage } from '../browser/inspected-page';
import { discardInspectedWindow, IS_CHROMIUM } from '../browser/inspected-window';
import { setSiteOff } from '../browser/site-switch';
import { listSources, readIframe, sourceLoader } from '../browser/source-loader';
import { loadPreferences } from '../browser/storage';
import { countForBadge } from '../model/badge-count';
import { isBusy, linesOfPage } from '../model/examination';
import { LiveLog } from '../model/live-log';
import { hasLocations, LocationMapper } from '../model/location-mapper';
import { createLookup } from '../model/lookup';
import { engineMarkerFor, toSettings } from '../model/preferences';
import { listsProblems } from '../model/view';
import { noteNavigation, useExamination } from '../stores/examination';
import { useLog } from '../stores/log';
import { noteOverview } from '../stores/overview';
import { usePage } from '../stores/page';
import { usePauses } from '../stores/pauses';
import { cancelBreakpoint, switchToOrigin, useSettings } from '../stores/settings';
import { clearEntryReferences, currentCursor, showFailure, useUi } from '../stores/ui';
import { Recipes } from './recipes';
import { endSimulations, listenForSimulations } from './simulation';

/** Updates are drawn in batches, at least this far apart. */
const BATCH_MS = 100;
const MAX_BATCH_MS = 1_500;
/**
 * To stay responsive under a flood of updates, the panel waits this many times as long as the last batch took to draw.
 */
const WAIT_FACTOR = 10;

const log = new LiveLog();
const locationMapper = new LocationMapper(log.records, schedulePublish);
export const recipes = new Recipes({
  records: log.records,
  send: sendCommand,
  redraw() {
    mapLocations();
    publish();
  },
});
let engines = engineMarkerFor(useSettings.getState().preferences);
let connection: Connection | null = null;
let timer: ReturnType<typeof setTimeout> | null = null;
let batchMs = BATCH_MS;
let invalidUpdate: string | null = null;

/** Copies the log into its store, which redraws the panel. */
function publish(): void {
  if (timer !== null) clearTimeout(timer);
  timer = null;
  const started = performance.now();
  const { earlier, droppedPages, full } = log;
  const live = createLookup(engines.mark(log.report()), earlier);
  useLog.setState({ live, droppedPages, full, invalidUpdate, answers: new Map(log.answers) });
  showBadge();
  // React has rendered by the time that this microtask runs.
  queueMicrotask(() => (batchMs = Math.max(BATCH_MS, (performance.now() - started) * WAIT_FACTOR)));
}

function showBadge(): void {
  const { muted, recording } = useSettings.getState();
  connection?.setListed(recording ? countForBadge(useLog.getState().live, muted) : null);
}

/**
 * Publishing comes one task after mapping. Source maps that are already loaded apply in microtasks, so a repeated error
 * never shows its generated line for a moment.
 */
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

/**
 * Applies source maps. Files are requested from a page with nothing wrong only once the user looks at its locations.
 */
function mapLocations(): void {
  const ui = useUi.getState();
  const browsing = !listsProblems(ui.view) || currentCursor(ui) !== undefined;
  locationMapper.release([]);
  for (const [id, { problems, scopes, source }] of log.records) {
    if (browsing || problems.size > 0 || scopes.size > 0 || hasLocations(source)) void locationMapper.map(id);
  }
}

const isPaused = (): boolean =>
  [...log.records.values()].some(({ source }) => source.pause?.state === 'paused' && !log.earlier.has(source.id));

function receive(data: unknown, sender: SendingDocument): void {
  const { preferences, breakpoint, recording } = useSettings.getState();
  if (!sender.current && !preferences.preserveLog) return;
  let update: Update;
  try {
    update = validateUpdate(data);
  } catch (error) {
    invalidUpdate = (error as Error).message;
    return scheduleBatch();
  }
  const { id, pause } = update.source;
  const isNewPause = pause?.state === 'paused' && pause.id !== log.records.get(id)?.source.pause?.id;
  // With recording off the list stands still. The page keeps what it hears meanwhile, and is asked for it afterwards.
  log.apply(recording ? update : { ...update, problems: [], scopes: [], objects: [] }, sender.current);
  if (sender.current) recipes.noteUpdate(update);
  if (sender.current) noteOverview(update);
  if (sender.current) {
    const left = (): boolean => !log.records.has(id) || log.earlier.has(id);
    locationMapper.addSource(id, () => ({
      load: sourceLoader(sender, { paused: isPaused, left }),
      list: () => listSources(sender),
      readSrcdoc: () => readIframe(sender),
    }));
  }
  if (breakpoint && pause?.breakpoint === breakpoint.id) cancelBreakpoint();
  // A page that did not pause after all says so at once. With a whole batch's wait, that pause is never drawn.
  if (isNewPause && timer !== null) {
    clearTimeout(timer);
    timer = null;
  }
  scheduleBatch();
}

function leavePage(earlier: string[]): void {
  const { preserveLog } = useSettings.getState().preferences;
  discardInspectedWindow();
  forgetResources();
  log.leave(earlier, preserveLog);
  locationMapper.release(earlier);
  invalidUpdate = null;
  if (!preserveLog && !useLog.getState().imported) clearEntryReferences();
  useUi.setState({ dismissed: new Set() });
  noteNavigation();
  usePage.setState(({ navigations }) => ({ navigations: navigations + 1, noContentScript: false }));
  publish();
}

function leaveIframe(sources: string[]): void {
  log.leaveIframe(sources, useSettings.getState().preferences.preserveLog);
  locationMapper.release(sources);
  forgetResources();
  scheduleBatch();
}

function navigate({ origin, earlier }: Navigation): void {
  leavePage(earlier);
  void switchToOrigin(origin);
}

/** Handles navigations that no relay reports: to the browser's own pages and, in Chromium, to data: URLs. */
function onDevtoolsNavigated(url: string): void {
  if (/^(https?|file|blob):/.test(url) || (url.startsWith('data:') && !IS_CHROMIUM)) return;
  leavePage([...log.records.keys()]);
  usePage.setState({ workers: null, noContentScript: url !== 'about:blank' });
  // This event can arrive after the next page's first updates, which were then cleared with the rest.
  connection?.send({ type: 'resend' });
}

export async function startSession(): Promise<void> {
  useSettings.subscribe(({ preferences }, before) => {
    if (preferences.enginePaths === before.preferences.enginePaths) return;
    engines = engineMarkerFor(preferences);
    schedulePublish();
  });
  useSettings.setState({ preferences: await loadPreferences() });
  // The panel sends no settings until they first change, which is when the origin's mutes have loaded. Until then the
  // devtools page's settings stay in force.
  useSettings.subscribe(({ preferences, mutes, breakpoint, recording, simulations }) => {
    const settings = toSettings(preferences, mutes, breakpoint, recording, simulations);
    connection?.send({ type: 'settings', settings });
    showBadge();
  });
  useUi.subscribe((ui, before) => {
    if (ui.view !== before.view || (currentCursor(ui) && !currentCursor(before))) mapLocations();
  });
  connection = connect({
    onUpdate: receive,
    onNavigated: navigate,
    onGone: leaveIframe,
    onState: (tab) => usePage.setState({ tab }),
    onWorkers: (workers) => usePage.setState({ workers }),
    onStatus: (status) => usePage.setState({ status }),
  });
  listenForSimulations();
  browser.devtools.network.onNavigated.addListener(onDevtoolsNavigated);
}

export function sendCommand(command: Command): void {
  connection?.send(command);
}

export function setRecording(recording: boolean): void {
  // The page gives up its examination, and a reload that is under way gets none.
  if (!recording) useExamination.setState({ request: null });
  if (!recording) usePage.setState({ wasStopped: true });
  if (!recording) endSimulations();
  useSettings.setState({ recording });
  if (recording) connection?.send({ type: 'resend' });
}

export function switchSiteOff(off: boolean, onSet?: () => void): void {
  setSiteOff(browser.devtools.inspectedWindow.tabId, off).then(onSet, showFailure('The switch could not be set'));
}

export function clearLog(): void {
  connection?.send({ type: 'clear' });
  log.clear();
  // The page forgets its result with the rows.
  if (!isBusy(linesOfPage(useLog.getState().live, useExamination.getState().request, log.answers))) {
    useExamination.setState({ request: null });
  }
  invalidUpdate = null;
  clearEntryReferences();
  publish();
}

/** With "Pause: first error", makes the next error pause again. */
export function rearm(): void {
  connection?.send({ type: 'rearm' });
}

/** Asks each document and worker what it is doing now. */
export function requestOverview(): void {
  connection?.send({ type: 'overview' });
}

export function pauseAt(problem: Problem, occurrence: Occurrence, when: 'next-time' | 'after-reload'): void {
  // The old page is exempt, or an error that repeats every frame would pause it before the reload.
  const except = when === 'after-reload' ? [...log.records.keys()] : [];
  const id = crypto.randomUUID();
  usePauses.setState({ clicked: { breakpoint: id, message: problem.message } });
  useSettings.setState({ breakpoint: { id, occurrence, except, problem: problem.id } });
  if (when === 'after-reload') reloadPage();
}

export function recordWorkers(on: boolean, onSet?: () => void): void {
  connection?.setWorkers(on).then(onSet, showFailure('The worker switch could not be set'));
}

export function loadExcerpt(source: string, location: Location, context: number): Promise<Excerpt | null> {
  return locationMapper.excerpt(source, location, context);
}

export function mapPlaces(source: string, places: Location[]): Promise<Location[]> {
  return locationMapper.mapPlaces(source, places);
}

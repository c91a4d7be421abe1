/** Decides what the banners about pauses say. */
import type { Source } from '../../src/report/types';
import type { ReportLookup } from './lookup';

const MAX_PAUSES = 3;

/** The current page's sources that are paused. If none is, the last that has missed a pause, or else resumed from one. */
export function sourcesWithPauseNotice({ report, earlier }: ReportLookup): Source[] {
  const sources = report.sources.filter(({ id, pause, missedPause }) => (pause ?? missedPause) && !earlier.has(id));
  const paused = sources.filter(({ pause, missedPause }) => pause?.state === 'paused' && !missedPause);
  const missed = sources.filter(({ missedPause }) => missedPause);
  return paused.length > 0 ? paused.slice(0, MAX_PAUSES) : (missed.length > 0 ? missed : sources).slice(-1);
}

/** What to do when the debugger has not stopped. The page cannot tell which of these is the cause. */
export function howToPause({ kind }: Source, isChromium: boolean): string {
  if (kind === 'shared-worker' || kind === 'service-worker') {
    const inspector = isChromium ? 'chrome://inspect' : 'about:debugging';
    return `A page’s devtools may not pause this kind of worker. Inspect the worker itself, from ${inspector}.`;
  }
  if (isChromium)
    return 'In Sources, activate breakpoints, and take webgpu-errors://extension/paused.js off the ignore list.';
  const settings = 'tick “Pause on debugger statement”, activate breakpoints, and do not ignore paused.js.';
  return kind === 'worker'
    ? `Firefox pauses a worker only once the Debugger tab has been opened. Open it. There, also ${settings}`
    : `In the Debugger tab, ${settings}`;
}

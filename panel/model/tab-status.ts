/** Puts a tab's state into words for the popup. */
import type { TabState } from '../../src/protocol/routes';
import { plural } from './text';

export interface TabStatus {
  title: string;
  detail: string;
  tone?: 'error';
  /** Reloading the page would have it watched. */
  reloadHelps?: true;
}

const COVERAGE: Record<TabState['devtools'], string> = {
  closed: 'With devtools closed, only uncaptured errors and device loss are seen.',
  stopped: 'Recording is off in the panel, so only uncaptured errors and device loss are seen.',
  recording: 'Devtools are open, and WebGPU calls are being recorded.',
};

export function statusOf({ site, siteOff, page, devtools, problems }: TabState): TabStatus {
  if (siteOff)
    return {
      title: 'WebGPU Errors is off',
      detail: 'This site’s WebGPU calls are not wrapped, and its errors are not seen.',
    };
  if (page === 'off') {
    return {
      title: 'On from the next reload',
      detail: 'This page was open while the site was off.',
      reloadHelps: true,
    };
  }
  if (problems > 0) return { title: plural(problems, 'problem'), detail: COVERAGE[devtools], tone: 'error' };
  if (page === 'webgpu') return { title: 'No problems seen', detail: COVERAGE[devtools] };
  if (page === 'no-webgpu') {
    return {
      title: 'No WebGPU use seen',
      detail: 'The page has not asked for an adapter. Workers count only if they are recorded.',
    };
  }
  const title = 'This page is not watched';
  if (site === null) return { title, detail: 'The browser does not let the extension run in it.' };
  return {
    title,
    detail: 'It has not answered. If it was open before the extension was installed or updated, reload it.',
    reloadHelps: true,
  };
}

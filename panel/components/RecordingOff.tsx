/** What the panel says while it is not recording. */
import type { ReactNode } from 'react';
import { setRecording, switchSiteOff } from '../actions/session';
import { reloadPage } from '../browser/inspected-page';
import { useIsLive } from '../stores/log';
import { usePage } from '../stores/page';
import { useSettings } from '../stores/settings';
import { Button } from './controls';
import { Empty } from './Empty';
import { Notice } from './Notice';

/** `needs-reload`: the site is on again, but this page was switched off. `stopped`: by the record toggle. */
export type OffReason = 'site-off' | 'needs-reload' | 'stopped';

const WORDS: Record<OffReason, { title: string; meaning: string; next: string; action: string; run: () => void }> = {
  'site-off': {
    title: 'WebGPU Errors is off on this site',
    meaning: 'The site runs on the browser’s own WebGPU methods, and its errors are not seen.',
    next: 'No new problem is listed until you switch it on.',
    action: 'Switch on and reload',
    run: () => switchSiteOff(false, reloadPage),
  },
  'needs-reload': {
    title: 'This page is not recorded',
    meaning: 'It was open while WebGPU Errors was off on this site.',
    next: 'The site is on again from the next reload.',
    action: 'Reload the page',
    run: reloadPage,
  },
  stopped: {
    title: 'Recording is off',
    meaning: 'The page’s calls are not watched, so it runs as it does with devtools closed.',
    next: 'No new problem is listed.',
    action: 'Start recording',
    run: () => setRecording(true),
  },
};

/** Why the inspected page is not being recorded. Null if it is, and while an imported report is shown. */
export function useOffReason(): OffReason | null {
  const tab = usePage((state) => state.tab);
  const recording = useSettings((state) => state.recording);
  if (!useIsLive()) return null;
  if (tab?.siteOff) return 'site-off';
  if (tab?.page === 'off') return 'needs-reload';
  return recording ? null : 'stopped';
}

/** It cannot be dismissed, since the list would then look complete. */
export function OffNotice(): ReactNode {
  const reason = useOffReason();
  if (!reason) return null;
  const { title, next, action, run } = WORDS[reason];
  return (
    <Notice tone="warning" actions={<Button onClick={run}>{action}</Button>}>
      {title}. {next}
    </Notice>
  );
}

export function OffState({ reason }: { reason: OffReason }): ReactNode {
  return <Empty title={WORDS[reason].title}>{WORDS[reason].meaning}</Empty>;
}

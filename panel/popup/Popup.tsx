import { useState, type ReactNode } from 'react';
import browser from 'webextension-polyfill';
import type { TabState } from '../../src/protocol/routes';
import { setSiteOff } from '../browser/site-switch';
import { Button, Checkbox } from '../components/controls';
import { SeverityIcon } from '../components/Icon';
import { statusOf, type TabStatus } from '../model/tab-status';

interface PopupProps {
  tabId: number;
  state: TabState;
  /** The page has not had the time to answer yet. */
  waiting: boolean;
  isMac: boolean;
}

const WAITING: TabStatus = { title: 'Asking the page…', detail: '' };

export function Popup({ tabId, state, waiting, isMac }: PopupProps): ReactNode {
  const [failure, setFailure] = useState<string | null>(null);
  const { site, siteOff } = state;
  const { title, detail, tone, reloadHelps } = waiting && !siteOff ? WAITING : statusOf(state);

  function switchOff(off: boolean): void {
    setFailure(null);
    setSiteOff(tabId, off).catch((error: Error) => setFailure(error.message));
  }

  return (
    <main className="popup">
      <section aria-live="polite">
        <h1>
          {tone && <SeverityIcon severity={tone} />}
          {title}
        </h1>
        <p className="dim">{detail}</p>
        {reloadHelps && <Button onClick={() => void browser.tabs.reload(tabId)}>Reload the page</Button>}
      </section>
      {site && (
        <section>
          <Checkbox checked={siteOff} onChange={switchOff}>
            Off on this site
          </Checkbox>
          <p className="dim site">{site}</p>
          {failure && <p role="alert">The switch could not be set: {failure}</p>}
        </section>
      )}
      <section>
        <p>
          For each error’s call, line and cause, open devtools with <kbd>{isMac ? '⌥⌘I' : 'F12'}</kbd> and pick the{' '}
          <strong>WebGPU Errors</strong> tab. It may be under <strong>»</strong>.
        </p>
      </section>
    </main>
  );
}

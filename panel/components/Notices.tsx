import { useEffect, type ReactNode } from 'react';
import { version } from '../../package.json';
import { faultSentence, faultsIn } from '../../src/report/faults';
import type { Source } from '../../src/report/types';
import { recordWorkers } from '../actions/session';
import { closeImport } from '../actions/sharing';
import { reloadPage } from '../browser/inspected-page';
import { PANEL_LIMITS } from '../model/live-log';
import { omittedCounts } from '../model/notices';
import { NATIVE_REASON_TEXT, oneLine, plural } from '../model/text';
import { olderRecorder } from '../model/versions';
import { useLog, useLookup } from '../stores/log';
import { usePage } from '../stores/page';
import { showMessage, useUi } from '../stores/ui';
import { Button } from './controls';
import { ExaminationNotice } from './ExaminationNotice';
import { Notice } from './Notice';
import { PauseBanner } from './PauseBanner';
import { OffNotice, useOffReason } from './RecordingOff';
import { SimulationNotice } from './SimulationNotice';

const CONFIRMATION_MS = 4_000;
const MAX_LISTED_WORKERS = 3;

function Omitted({ sources }: { sources: Source[] }): ReactNode {
  const parts = omittedCounts(sources);
  if (parts.length === 0) return null;
  return <Notice tone="warning">A limit was reached, and the earliest were kept. Left out: {parts.join(', ')}.</Notice>;
}

/** This notice cannot be dismissed, since the list of problems would then look complete. */
function RecorderFaults({ sources }: { sources: Source[] }): ReactNode {
  const faults = faultsIn(sources);
  if (!faults) return null;
  return (
    <Notice tone="error">
      {faultSentence(faults)}
      {faults.first && (
        <>
          {' '}
          First fault: <code>{faults.first}</code>
        </>
      )}
    </Notice>
  );
}

/** A document has one recorder: the first to start, which can be the page's own copy of the library. */
function OlderRecorder({ sources }: { sources: Source[] }): ReactNode {
  const older = olderRecorder(sources, version);
  if (older === null) return null;
  return (
    <Notice tone="warning" dismissKey="older recorder">
      The page's own WebGPU Errors {oneLine(older, 40)} started first, so it records in place of the extension's{' '}
      {version} and lacks its fixes. Update the page's <code>webgpu-errors</code>, or load the page without it.
    </Notice>
  );
}

function Workers(): ReactNode {
  const workers = usePage((state) => state.workers);
  if (!workers) return null;
  const { enabled, unrecorded, native } = workers;
  const more = native.length - MAX_LISTED_WORKERS;
  return (
    <>
      {unrecorded > 0 && (
        <Notice
          tone="info"
          dismissKey="workers"
          actions={
            <Button onClick={() => recordWorkers(true, reloadPage)}>
              {enabled ? 'Reload to record workers' : 'Record workers and reload'}
            </Button>
          }
        >
          This page started {plural(unrecorded, 'worker')} that {unrecorded === 1 ? 'is' : 'are'} not recorded.
        </Notice>
      )}
      {native.length > 0 && (
        <Notice tone="warning" dismissKey="native workers">
          {native.slice(0, MAX_LISTED_WORKERS).map(({ url, reason }, index) => (
            <div key={index}>
              The worker <code>{oneLine(url, 120)}</code> started without recording because {NATIVE_REASON_TEXT[reason]}
              .
            </div>
          ))}
          {more > 0 && `So did ${plural(more, 'other')}.`}
        </Notice>
      )}
    </>
  );
}

function LiveNotices(): ReactNode {
  const { live, droppedPages, full, invalidUpdate } = useLog();
  const gone = usePage(({ status }) => status === 'gone');
  const current = live.report.sources.filter(({ id }) => !live.earlier.has(id));
  const isOn = useOffReason() === null;
  const wasStopped = usePage((state) => state.wasStopped);
  const late = isOn && current.some(({ startedLate }) => startedLate);
  return (
    <>
      {gone && <Notice tone="error">The extension was updated or disabled. Close devtools and open them again.</Notice>}
      <OffNotice />
      {late && (
        <Notice tone="info" dismissKey="late" actions={<Button onClick={reloadPage}>Reload for full detail</Button>}>
          The page used WebGPU {wasStopped ? 'while recording was off' : 'before devtools opened'}. From that time, only
          uncaptured errors and device loss are known.
        </Notice>
      )}
      <OlderRecorder sources={current} />
      {isOn && <Workers />}
      {droppedPages > 0 && (
        <Notice tone="info" dismissKey="pages">
          The log keeps up to {PANEL_LIMITS.pages} earlier pages, and has dropped the oldest {droppedPages}.
        </Notice>
      )}
      {full && (
        <Notice tone="warning">Only the first {plural(PANEL_LIMITS.sources, 'iframe')} and workers are shown.</Notice>
      )}
      {invalidUpdate !== null && (
        <Notice tone="warning" dismissKey="invalid update">
          {oneLine(invalidUpdate, 400)} It was ignored.
        </Notice>
      )}
    </>
  );
}

/** A failure stays until it is closed. A confirmation floats over the list for a moment, so that no row moves. */
function Message(): ReactNode {
  const message = useUi((state) => state.message);
  useEffect(() => {
    if (!message || message.failed) return;
    const timer = setTimeout(() => showMessage(null), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [message]);
  if (!message) return null;
  if (!message.failed) return <div className="toast">{message.text}</div>;
  return (
    <Notice tone="error" onClose={() => showMessage(null)}>
      {oneLine(message.text, 600)}
    </Notice>
  );
}

export function Notices(): ReactNode {
  const imported = useLog((state) => state.imported?.name);
  const { sources } = useLookup().report;
  return (
    <section className="notices" aria-label="Notices" aria-live="polite">
      <Message />
      <PauseBanner />
      <SimulationNotice />
      {imported === undefined ? (
        <LiveNotices />
      ) : (
        <Notice tone="info" actions={<Button onClick={closeImport}>Back to the page</Button>}>
          Showing the imported report <strong>{oneLine(imported)}</strong>.
        </Notice>
      )}
      <RecorderFaults sources={sources} />
      <Omitted sources={sources} />
      <ExaminationNotice />
    </section>
  );
}

/** "Why is nothing drawn?" */
import { reloadPage } from '../browser/inspected-page';
import { sourcesWithDevice } from '../model/overview';
import { noteExpired, noteOverdue, setRequest, useExamination } from '../stores/examination';
import { useLog } from '../stores/log';
import { usePage } from '../stores/page';
import { sendCommand } from './session';

/** How long a source waits for a frame. The user may have to go to a page that draws on demand, and make it draw. */
const WAIT_FOR_FRAME_MS = 10_000;
const WAIT_FOR_ANSWER_MS = 4_000;

/** Stops the wait for the end of "Reload and explain". */
let stopWaiting: (() => void) | undefined;

function endExplainedReload(): void {
  stopWaiting?.();
  sendCommand({ type: 'explain-next-page', on: false });
}

/**
 * Once the reloaded page has a result, its other iframes and workers get the usual wait for a frame. Without an end,
 * every device that the page makes later would be examined too.
 */
function endAfterFirstResult(): void {
  const { navigations } = usePage.getState();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unsubscribe = useLog.subscribe(({ live }) => {
    const hasResult = sourcesWithDevice(live).some(({ examination }) => examination?.state === 'done');
    if (!hasResult || usePage.getState().navigations === navigations) return;
    timer ??= setTimeout(() => {
      endExplainedReload();
      noteExpired();
    }, WAIT_FOR_FRAME_MS);
  });
  stopWaiting = () => {
    unsubscribe();
    clearTimeout(timer);
  };
}

export function explain(): void {
  endExplainedReload();
  const id = crypto.randomUUID();
  const asked = sourcesWithDevice(useLog.getState().live).map((source) => source.id);
  setRequest({ type: 'next-frame', id, asked, overdue: false });
  // Also where no device is known: one that the page has already asked for is still in time.
  sendCommand({ type: 'explain', request: id, timeout: WAIT_FOR_FRAME_MS });
  setTimeout(() => noteOverdue(id), WAIT_FOR_ANSWER_MS);
}

export function reloadAndExplain(): void {
  stopWaiting?.();
  setRequest({ type: 'reload', arrived: false });
  sendCommand({ type: 'explain-next-page', on: true });
  endAfterFirstResult();
  reloadPage();
}

export function cancelExplain(): void {
  endExplainedReload();
  sendCommand({ type: 'cancel-explain' });
  // No source would ever say that the wait for a page or for a device is over.
  const { request } = useExamination.getState();
  const hasNoSource = sourcesWithDevice(useLog.getState().live).length === 0;
  if (request?.type === 'reload' && (!request.arrived || hasNoSource)) setRequest(null);
}

export function closeExamination(): void {
  cancelExplain();
  useExamination.setState({ request: null, closed: true });
}

import { isPanelInSight, onVisibilityChange } from '../browser/visibility';
import { sourcesWithDevice } from '../model/overview';
import { useLog } from '../stores/log';
import { forgetOverviews, noteRequest } from '../stores/overview';
import { requestOverview } from './session';

const ASK_EVERY_MS = 500;

function ask(): void {
  const sources = sourcesWithDevice(useLog.getState().live).filter(({ mode }) => mode === 'recording');
  if (sources.length === 0 || !isPanelInSight()) return forgetOverviews();
  noteRequest(sources.map(({ id }) => id));
  requestOverview();
}

/** Asks the inspected page for its overview whenever the panel is in sight, until the function given is called. */
export function keepOverviewFresh(): () => void {
  ask();
  const timer = setInterval(ask, ASK_EVERY_MS);
  const stopListening = onVisibilityChange(ask);
  return () => {
    clearInterval(timer);
    stopListening();
    forgetOverviews();
  };
}

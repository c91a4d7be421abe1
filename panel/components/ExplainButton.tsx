import type { ReactNode } from 'react';
import { explain } from '../actions/examination';
import { useIsLive } from '../stores/log';
import { Button } from './controls';
import { useOffReason } from './RecordingOff';

/** The toolbar's button, which is always there. */
export const EXPLAIN_BUTTON_ID = 'explain';

export const focusExplainButton = (): void => document.getElementById(EXPLAIN_BUTTON_ID)?.focus();

export function ExplainButton({ id }: { id?: string }): ReactNode {
  const live = useIsLive();
  const isOff = useOffReason() !== null;
  let title = 'Examine the next frame, and list each draw that leaves nothing';
  if (!live) title = 'An imported report has no page to examine';
  else if (isOff) title = 'A frame can be examined only while recording';
  const onClick = (): void => {
    explain();
    // The button in the empty list goes with the first finding.
    focusExplainButton();
  };
  return (
    <Button id={id} title={title} disabled={!live || isOff} onClick={onClick}>
      Why is nothing drawn?
    </Button>
  );
}

/** The progress and the result of "Why is nothing drawn?". */
import type { ReactNode } from 'react';
import { countSkipped } from '../../src/report/examination-words';
import { callLocation } from '../../src/report/names';
import type { Examination } from '../../src/report/types';
import { cancelExplain, closeExamination, reloadAndExplain } from '../actions/examination';
import { firstFinding, isBusy, linesOfPage, linesOfReport, reloadMayHelp, type Line } from '../model/examination';
import { oneLine, plural, sourceName } from '../model/text';
import { useExamination } from '../stores/examination';
import { useIsLive, useLog, useLookup } from '../stores/log';
import { dismissNotice, select, useUi } from '../stores/ui';
import { Button } from './controls';
import { focusExplainButton } from './ExplainButton';
import { LocationLink } from './links';
import { Notice } from './Notice';
import { useOffReason } from './RecordingOff';

/** A longer list starts folded, so that it leaves room for the problems. */
const MOST_UNFOLDED = 3;
const MAX_WHY_LENGTH = 600;
const IMPORTED = 'imported examination';

function Skipped({ examination, source }: { examination: Examination; source: string }): ReactNode {
  const { skipped } = examination;
  if (skipped.length === 0) return null;
  return (
    <details className="folded" open={skipped.length <= MOST_UNFOLDED}>
      <summary>{plural(countSkipped(examination), 'draw')} could not be examined</summary>
      <ul>
        {skipped.map((entry, index) => {
          const location = callLocation(entry);
          return (
            <li key={index}>
              {location ? <LocationLink location={location} of={`${source}:`} /> : 'Line not known'},{' '}
              {plural(entry.count, 'draw')}: {oneLine(entry.why, MAX_WHY_LENGTH)}
            </li>
          );
        })}
      </ul>
    </details>
  );
}

function SourceLine({ line, named }: { line: Line; named: boolean }): ReactNode {
  const { source, text, state, examination } = line;
  const lookup = useLookup();
  const finding = state === 'result' && firstFinding(line, lookup);
  const name = named && source && <span className="dim">{oneLine(sourceName(source), 120)}: </span>;
  if (state === 'examining' && examination) {
    // A screen reader would otherwise read out every step.
    return (
      <div aria-live="off">
        {name}
        <progress aria-label="Draws examined" max={examination.draws || 1} value={examination.examined} /> {text}
      </div>
    );
  }
  return (
    <div>
      {name}
      {text}{' '}
      {finding && (
        <button type="button" className="link" onClick={() => select({ type: 'problem', id: finding.id })}>
          {finding.advice?.rule === 'nothing-on-canvas' ? 'See the finding about the canvas' : 'Show why'}
        </button>
      )}
      {source && examination && <Skipped examination={examination} source={source.id} />}
    </div>
  );
}

function Lines({ lines }: { lines: Line[] }): ReactNode {
  const named = lines.some(({ source }) => source && (source.kind !== 'page' || source !== lines[0]?.source));
  return (
    <div className="examination" role="group" aria-label="Why is nothing drawn?">
      {lines.map((line, index) => (
        <SourceLine key={index} line={line} named={named} />
      ))}
    </div>
  );
}

/** These buttons go once they are pressed, which would leave the keyboard's focus nowhere. */
const thenFocus = (action: () => void) => (): void => {
  action();
  focusExplainButton();
};

function Actions({ lines }: { lines: Line[] }): ReactNode {
  const isOn = useOffReason() === null;
  const request = useExamination((state) => state.request);
  return (
    <>
      {isBusy(lines) && <Button onClick={thenFocus(cancelExplain)}>Cancel</Button>}
      {isOn && reloadMayHelp(lines, request) && (
        <Button
          title="Reload the page, and examine the first frames that it draws"
          onClick={thenFocus(reloadAndExplain)}
        >
          Reload and explain
        </Button>
      )}
    </>
  );
}

export function ExaminationNotice(): ReactNode {
  const lookup = useLookup();
  const live = useIsLive();
  const { request, closed } = useExamination();
  const answers = useLog((state) => state.answers);
  const isDismissed = useUi(({ dismissed }) => dismissed.has(IMPORTED));
  const lines = live ? linesOfPage(lookup, request, answers) : linesOfReport(lookup);
  if (lines.length === 0 || (live ? closed : isDismissed)) return null;
  const hasInvisible = lines.some(({ state, examination }) => state === 'result' && examination?.invisible);
  return (
    <Notice
      tone={hasInvisible ? 'warning' : 'info'}
      actions={live && <Actions lines={lines} />}
      onClose={live ? thenFocus(closeExamination) : () => dismissNotice(IMPORTED)}
    >
      <Lines lines={lines} />
    </Notice>
  );
}

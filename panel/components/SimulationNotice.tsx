import type { ReactNode } from 'react';
import { describeHits, simulationsIn } from '../../src/report/simulated';
import type { SimulationCount } from '../../src/report/types';
import { endSimulations } from '../actions/simulation';
import { reloadPage } from '../browser/inspected-page';
import { oneLine } from '../model/text';
import { useLog } from '../stores/log';
import { useSettings } from '../stores/settings';
import { Button } from './controls';
import { Notice } from './Notice';
import { useOffReason } from './RecordingOff';

function Counts({ counts }: { counts: SimulationCount[] }): ReactNode {
  return counts.map((count, index) => (
    <span key={index}>
      {index > 0 && '; '}
      <code>{oneLine(count.what, 80)}</code> ({count.hits > 0 ? describeHits(count) : 'nothing yet'})
    </span>
  ));
}

/** It cannot be dismissed, since the page would then seem broken for no reason. */
export function SimulationNotice(): ReactNode {
  const chosen = useSettings((state) => state.simulations);
  const { report, earlier } = useLog((state) => state.live);
  const isOff = useOffReason() !== null;
  const inPage = simulationsIn(report.sources.filter(({ id }) => !earlier.has(id)));
  const ours = chosen.map(({ what }) => inPage.find((each) => each.what === what) ?? { what, hits: 0 });
  if (ours.length === 0 || isOff) return null;
  return (
    <Notice
      tone="warning"
      actions={
        <>
          <Button onClick={endSimulations}>Stop simulating</Button>
          {ours.some(({ hits }) => hits === 0) && <Button onClick={reloadPage}>Reload</Button>}
        </>
      }
    >
      <strong>Simulating failures:</strong> <Counts counts={ours} />.
    </Notice>
  );
}

import { useDeferredValue, useEffect, useMemo, type ReactNode } from 'react';
import { version } from '../../package.json';
import type { Overview as Answered } from '../../src/protocol/overview';
import type { Source } from '../../src/report/types';
import { keepOverviewFresh } from '../actions/overview';
import { useFirstRows } from '../components/use-first-rows';
import { useMappedPlaces } from '../components/use-mapped-places';
import { textMatcher } from '../model/filter';
import { sourcesWithDevice } from '../model/overview';
import { deviceName, formatTime, oneLine, plural, sourceName } from '../model/text';
import { olderRecorder } from '../model/versions';
import { useLookup } from '../stores/log';
import { isSilent, useOverview, type Answer } from '../stores/overview';
import { useUi } from '../stores/ui';
import { FramePasses } from './FramePasses';
import { LiveResources } from './LiveResources';

const FIRST_SOURCES = 20;

function whyNothingShows(source: Source, answer: Answer | undefined): string {
  if (source.mode !== 'recording') return 'It is not being recorded, so its frames and resources are not known.';
  if (!isSilent(answer)) return 'Asking…';
  return olderRecorder([source], version) === null
    ? 'It does not answer. It may be paused or busy, or have ended.'
    : 'It does not answer. Its own, older copy of WebGPU Errors may have no overview.';
}

function Contents({ source, overview }: { source: string; overview: Answered }): ReactNode {
  const lookup = useLookup();
  const { text, device } = useDeferredValue(useUi((state) => state.filters));
  const matches = useMemo(() => (text.trim() ? textMatcher(text) : null), [text]);
  const places = useMappedPlaces(source, overview.places);
  const { frame, frames, resources, startedLate } = overview;
  const lists = resources.filter((list) => !device || list.device === device);
  const hasSeveral = lookup.report.devices.filter((each) => each.source === source && !each.lost).length > 1;
  return (
    <>
      {startedLate && (
        <p className="remark">
          Recording started late. Earlier frames, buffers and textures are missing here until you reload the page.
        </p>
      )}
      <div className="columns">
        {frame ? (
          <FramePasses source={source} frame={frame} frames={frames} matches={matches} />
        ) : (
          <p className="remark">
            {frames > 0 ? 'The next frame shows here.' : 'No work has been submitted while recording.'}
          </p>
        )}
        <div>
          {lists.map((list, index) => {
            const owner = hasSeveral ? lookup.device(list.device) : undefined;
            return (
              <LiveResources
                key={`${list.device} ${list.type} ${index}`}
                source={source}
                list={list}
                places={places}
                deviceName={owner && deviceName(owner)}
                matches={matches}
              />
            );
          })}
          {lists.length === 0 && (
            <p className="remark">
              {startedLate ? 'No live buffers or textures are known.' : 'No live buffers or textures.'}
            </p>
          )}
        </div>
      </div>
    </>
  );
}

function SourceOverview({ source }: { source: Source }): ReactNode {
  const answer = useOverview(({ answers }) => answers.get(source.id));
  const overview = source.mode === 'recording' ? answer?.overview : null;
  return (
    <div className="source-overview">
      <h2>
        <span className="label" title={oneLine(source.url)}>
          {oneLine(sourceName(source))}
        </span>
        {overview && (
          <span className="amount frames" title="A frame is a task in which the page submits work">
            {plural(overview.frames, 'frame')}
            {overview.lastFrameTime !== null && `, the last at ${formatTime(overview.lastFrameTime)}`}
          </span>
        )}
      </h2>
      {overview ? (
        <Contents source={source.id} overview={overview} />
      ) : (
        <p className="remark">{whyNothingShows(source, answer)}</p>
      )}
    </div>
  );
}

/** What each document and worker of the inspected page is doing now. It is not for an imported report. */
export function Overview(): ReactNode {
  const lookup = useLookup();
  const chosen = lookup.device(useUi(({ filters }) => filters.device));
  useEffect(() => keepOverviewFresh(), []);
  const sources = sourcesWithDevice(lookup).filter(({ id }) => !chosen || chosen.source === id);
  const [shown, more] = useFirstRows(sources, FIRST_SOURCES);
  return (
    <div className="overview" tabIndex={0} role="group" aria-label="Overview">
      {shown.map((source) => (
        <SourceOverview key={source.id} source={source} />
      ))}
      {more}
      {sources.length === 0 && <p className="remark">The chosen device belongs to an earlier page.</p>}
    </div>
  );
}

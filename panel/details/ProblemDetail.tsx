import type { ReactNode } from 'react';
import { describeReason } from '../../src/report/examination-words';
import { headlineOf } from '../../src/report/headline';
import { describeAdapter } from '../../src/report/markdown';
import { leadLocation, methodName } from '../../src/report/names';
import { reactionTo } from '../../src/report/simulated';
import type { Problem } from '../../src/report/types';
import { copyAsMarkdown } from '../actions/sharing';
import { Button } from '../components/controls';
import { SeverityIcon } from '../components/Icon';
import { LocationLink, ObjectLink, SubjectLink } from '../components/links';
import { LongText } from '../components/LongText';
import { ProblemButtons, ReproductionButton } from '../components/ProblemActions';
import { Tag } from '../components/Tag';
import { isCaught, isUncaptured } from '../model/lookup';
import { formatNumber, formatTime, frameRange, KIND_NAMES, oneLine, summaryOf } from '../model/text';
import { useIsLive, useLookup } from '../stores/log';
import { DeviceLink, Facts, Pane, ProblemLinks, Section } from './parts';
import {
  Arguments,
  CallSite,
  CauseChain,
  Command,
  ErrorsConcerned,
  FoldedLabels,
  Notes,
  ShaderExcerpt,
  Stack,
} from './problem-sections';
import { LayoutTable, RelatedCalls } from './related-calls';
import { whatToChange } from './WhatToChange';

function CaughtBy({ problem }: { problem: Problem }): ReactNode {
  const scope = useLookup().scope(problem.scope);
  const { delivered, count } = problem;
  const often = count > 1 ? ` ${formatNumber(delivered)} of ${formatNumber(count)} times` : '';
  const returned =
    delivered > 0 ? `popErrorScope returned this error${often}.` : 'popErrorScope has not returned this error.';
  return (
    <>
      {scope ? <SubjectLink to={{ type: 'scope', id: scope.id }}>{scope.filter} scope</SubjectLink> : 'A scope'}
      {scope?.pushed && (
        <>
          {' '}
          pushed at <LocationLink location={scope.pushed} of={scope.id} />
        </>
      )}
      . {returned}
    </>
  );
}

function Context({ problem }: { problem: Problem }): ReactNode {
  const device = useLookup().device(problem.device);
  const { kind, reason, count, time, debugGroups, objects, advice } = problem;
  const links = objects.map((id, index) => (
    <span key={index}>
      {index > 0 && ', '}
      <ObjectLink id={id} />
    </span>
  ));
  return (
    <Section title="Context">
      <Facts
        rows={[
          ['Kind', KIND_NAMES[kind]],
          ['Rule', advice && <code>{oneLine(advice.rule)}</code>],
          ['Reason', oneLine(advice?.reason ? describeReason(advice.reason) : (reason ?? ''))],
          [
            'Caught by',
            isCaught(problem) ? <CaughtBy problem={problem} /> : isUncaptured(problem) && 'No scope: uncaptured',
          ],
          ['Debug groups', debugGroups.map((group) => oneLine(group, 100)).join(' › ')],
          ['Objects', links.length > 0 && links],
          ['Occurrences', `${formatNumber(count)}, in frame ${frameRange(problem)}`],
          ['First seen', time > 0 && formatTime(time)],
          ['Device', device && <DeviceLink id={device.id} />],
          ['Adapter', device && oneLine(describeAdapter(device.adapter))],
        ]}
      />
    </Section>
  );
}

function Message({ problem }: { problem: Problem }): ReactNode {
  const { message, errorName, compilation } = problem;
  return (
    <>
      <LongText className="message" text={errorName ? `${errorName}: ${message}` : message || summaryOf(problem)} />
      {compilation && !message.includes(headlineOf(problem)) && (
        <LongText className="message" text={headlineOf(problem)} />
      )}
    </>
  );
}

export function ProblemDetail({ problem }: { problem: Problem }): ReactNode {
  const lookup = useLookup();
  const followers = lookup.roots.get(problem) ?? [];
  const live = useIsLive();
  const { id, call, kind, severity, command, layout, stack } = problem;
  const change = whatToChange(problem, lookup);
  const lead = leadLocation(problem);
  return (
    <Pane
      icon={<SeverityIcon severity={severity} />}
      title={call ? methodName(call) : KIND_NAMES[kind]}
      prefix={call?.slice(0, call.lastIndexOf('.') + 1)}
      aside={<LocationLink location={lead} of={id} />}
    >
      {change}
      {change ? (
        <Section title={kind === 'advice' ? 'Why' : "The browser's message"}>
          <Message problem={problem} />
        </Section>
      ) : (
        <Message problem={problem} />
      )}
      {problem.simulated && (
        <p>
          <Tag>simulated</Tag> {reactionTo(problem)?.sentence}
        </p>
      )}
      {layout && <LayoutTable layout={layout} />}
      <div className="actions">
        <ProblemButtons problem={problem} />
        <Button onClick={() => copyAsMarkdown(problem)}>Copy as Markdown</Button>
        <ReproductionButton problem={problem} />
      </div>
      <Notes problem={problem} />
      {live && lead && <CallSite problem={problem} location={lead} />}
      <ShaderExcerpt problem={problem} />
      <Arguments problem={problem} />
      <ErrorsConcerned problem={problem} />
      <CauseChain problem={problem} />
      <RelatedCalls problem={problem} />
      <FoldedLabels problem={problem} />
      {command && <Command problem={problem} command={command} />}
      <Stack stack={stack} of={id} />
      <ProblemLinks title="What only followed from it" problems={followers} />
      <Context problem={problem} />
    </Pane>
  );
}

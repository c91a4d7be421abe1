import type { ReactNode } from 'react';
import { causeChain, farthestFollower } from '../../src/report/chain';
import { dependencyAdviceNote, isDependencyAdvice } from '../../src/report/dependency-advice';
import { describeLead } from '../../src/report/lead';
import { callLocation, callParts, formatFoldedLabels, isOwnFrame, userFrame } from '../../src/report/names';
import type { CommandContext, Location, Note, Problem } from '../../src/report/types';
import { reloadPage } from '../browser/inspected-page';
import { Button } from '../components/controls';
import { LocationLink, ObjectLink, Parts, SubjectLink } from '../components/links';
import { LongText } from '../components/LongText';
import { Notice } from '../components/Notice';
import { ShaderSource } from '../components/ShaderSource';
import { SourceLines, useExcerpt } from '../components/SourceLines';
import { formatNumber, oneLine } from '../model/text';
import { useIsLive, useLookup } from '../stores/log';
import { setPreferences, useSettings } from '../stores/settings';
import { ProblemLinks, Section } from './parts';
import { ValueTree } from './ValueTree';

type Props = { problem: Problem };

const EXCERPT_CONTEXT_LINES = 3;
const MAX_PARTS = 80;

function NoteAction({ code }: Pick<Note, 'code'>): ReactNode {
  const always = useSettings(({ preferences }) => preferences.stacks === 'always');
  if (code === 'no-stack' && !always) {
    return <Button onClick={() => setPreferences({ stacks: 'always' })}>Take stacks on every call</Button>;
  }
  const reloadHelps = code === 'no-stack' || code === 'idle' || code === 'started-late';
  return reloadHelps && <Button onClick={reloadPage}>Reload for full detail</Button>;
}

export function Notes({ problem }: Props): ReactNode {
  const live = useIsLive();
  return (
    <>
      {problem.notes.map(({ code, text }, index) => (
        <Notice key={index} tone="info" actions={live && <NoteAction code={code} />}>
          {oneLine(text, 600)}
        </Notice>
      ))}
      {isDependencyAdvice(problem) && <Notice tone="info">{dependencyAdviceNote(problem)}</Notice>}
    </>
  );
}

export function ErrorsConcerned({ problem: { advice } }: Props): ReactNode {
  const lookup = useLookup();
  const problems = advice?.problems.flatMap((id) => lookup.problem(id) ?? []) ?? [];
  return <ProblemLinks title="Errors concerned" problems={problems} />;
}

export function FoldedLabels({ problem }: Props): ReactNode {
  const labels = formatFoldedLabels(problem);
  if (labels === '') return null;
  return (
    <Section title="Objects with this problem">
      <LongText className="prose" text={`${labels}. The details are those of one occurrence.`} />
    </Section>
  );
}

/** For a root problem, this shows the longest chain of problems that it caused. */
export function CauseChain({ problem }: Props): ReactNode {
  const lookup = useLookup();
  const links = causeChain(farthestFollower(lookup.roots.get(problem) ?? [], lookup) ?? problem, lookup, problem);
  if (links.length < 2) return null;
  return (
    <Section title="Cause chain">
      <ol className="calls chain">
        {links.map(({ problem: link, parts, location, root }, index) => (
          <li key={link.id} aria-current={link === problem || undefined}>
            <span className="arrow">{index > 0 && '← '}</span>
            <span>
              <Parts parts={parts} />{' '}
              {root && link !== problem && (
                <SubjectLink to={{ type: 'problem', id: link.id }}>Go to the root</SubjectLink>
              )}
            </span>
            <LocationLink location={location} of={link.id} />
          </li>
        ))}
      </ol>
    </Section>
  );
}

export function ShaderExcerpt({ problem: { compilation } }: Props): ReactNode {
  const shader = useLookup().shader(compilation?.shader ?? null);
  if (!compilation) return null;
  const name = shader && (
    <SubjectLink to={{ type: 'shader', id: shader.id }}>{oneLine(shader.label || shader.name)}</SubjectLink>
  );
  return (
    <Section title={<>Shader {name}</>}>
      <ShaderSource
        id={compilation.shader}
        code={shader?.code ?? ''}
        messages={compilation.messages}
        truncated={shader?.truncated ?? true}
      />
    </Section>
  );
}

export function CallSite({ problem, location }: Props & { location: Location }): ReactNode {
  const excerpt = useExcerpt(problem.source, location, EXCERPT_CONTEXT_LINES);
  const aboutLead = describeLead(problem, useLookup().object);
  if (!excerpt && !aboutLead) return null;
  return (
    <Section
      title={
        <>
          Source <LocationLink location={location} of={problem.id} />
        </>
      }
    >
      {aboutLead && <p className="dim">{oneLine(aboutLead)}</p>}
      {excerpt && <SourceLines excerpt={excerpt} />}
    </Section>
  );
}

export function Arguments({ problem: { args } }: Props): ReactNode {
  if (args.length === 0) return null;
  return (
    <Section title="Arguments">
      {args.map(({ name, value }, index) => (
        <ValueTree key={index} name={name} value={value} />
      ))}
    </Section>
  );
}

export function Command({ problem, command }: Props & { command: CommandContext }): ReactNode {
  const { object } = useLookup();
  const { position, total, pass, encoder, before } = command;
  const calls = [...before, { call: problem.call ?? '', args: problem.args, location: callLocation(problem) }];
  return (
    <Section
      title={
        <>
          Command {formatNumber(position)} of {formatNumber(total)} in <ObjectLink id={pass ?? encoder} />
        </>
      }
    >
      <ol className="calls commands">
        {calls.map(({ call, args, location }, index) => {
          const parts = callParts(call, args, object);
          return (
            <li key={index} aria-current={index === before.length || undefined}>
              <code>
                <Parts parts={parts.slice(0, MAX_PARTS)} />
                {parts.length > MAX_PARTS && '…'}
              </code>
              <LocationLink location={location} of={problem.id} />
            </li>
          );
        })}
      </ol>
    </Section>
  );
}

export function Stack({ stack, of }: { stack: Location[]; of: string }): ReactNode {
  if (stack.length === 0) return null;
  const lead = userFrame(stack);
  return (
    <Section title="Stack">
      <ol className="calls stack">
        {stack.map((frame, index) => (
          <li key={index} aria-current={frame === lead || undefined} data-dimmed={!isOwnFrame(frame)}>
            <code className="one-line">{oneLine(frame.function || '(anonymous)', 120)}</code>
            <LocationLink location={frame} of={of} />
          </li>
        ))}
      </ol>
    </Section>
  );
}

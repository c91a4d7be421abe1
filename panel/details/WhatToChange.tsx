import type { ReactNode } from 'react';
import { rootOf } from '../../src/report/chain';
import { leadLocation, methodName } from '../../src/report/names';
import type { Problem } from '../../src/report/types';
import { LocationLink, SubjectLink } from '../components/links';
import { LongText } from '../components/LongText';
import type { ReportLookup } from '../model/lookup';
import { oneLine } from '../model/text';
import { Section } from './parts';
import { Calls } from './related-calls';

const MAX_EXPLANATION_LENGTH = 1_000;

function Explanation({ text }: { text: string }): ReactNode {
  const pieces = oneLine(text, MAX_EXPLANATION_LENGTH).split(/`([^`]+)`/);
  return (
    <p className="explanation">
      {pieces.map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}
    </p>
  );
}

function Fix({ advice: { fix, snippet } }: { advice: NonNullable<Problem['advice']> }): ReactNode {
  return (
    <>
      <LongText className="prose" text={fix} />
      {snippet && <LongText className="snippet" text={snippet} />}
    </>
  );
}

/** The advice that cures this error. That of other rules is about how the error is caught, or is only a suspicion. */
const cureFor = ({ id }: Problem, { report }: ReportLookup): Problem | undefined =>
  report.problems.find(({ advice }) => advice?.rule === 'not-requested' && advice.problems.includes(id));

/** The first section of a problem's details. Null where we know no more than the browser's message. */
export function whatToChange(problem: Problem, lookup: ReportLookup): ReactNode {
  const { id, explanation, related } = problem;
  const guilty = related.filter((each) => each.guilty);
  const root = rootOf(problem, lookup);
  const cure = cureFor(problem, lookup);
  const advice = problem.advice ?? cure?.advice;
  if (!explanation && guilty.length === 0 && !advice && root === problem) return null;
  return (
    <Section title="What to change">
      {root !== problem && (
        <p>
          This only follows from{' '}
          <SubjectLink to={{ type: 'problem', id: root.id }}>
            {root.call ? `the problem in ${oneLine(methodName(root.call), 60)}` : 'another problem'}
          </SubjectLink>
          . Fix that first. <LocationLink location={leadLocation(root)} of={root.id} />
        </p>
      )}
      {explanation && <Explanation text={explanation} />}
      {guilty.length > 0 && <Calls calls={guilty} of={id} />}
      {cure && (
        <p>
          <LocationLink location={leadLocation(cure)} of={cure.id} /> {oneLine(cure.message, MAX_EXPLANATION_LENGTH)}
        </p>
      )}
      {advice && <Fix advice={advice} />}
    </Section>
  );
}

/** The pages' answers to the request for an overview. They are kept only while one is in sight, so none is old. */
import { create } from 'zustand';
import type { Update } from '../../src/protocol/messages';
import type { Overview } from '../../src/protocol/overview';

/** A source that has left so many requests in a row unanswered is paused, busy or gone. */
const MOST_UNANSWERED = 8;

export interface Answer {
  /** Null before the first answer, and once the source has fallen silent. */
  overview: Overview | null;
  /** The requests since its latest answer. */
  unanswered: number;
}

/** By source id. It has exactly the sources that the latest request was for. */
export const useOverview = create<{ answers: ReadonlyMap<string, Answer> }>(() => ({ answers: new Map() }));

export const isSilent = (answer: Answer | undefined): boolean => (answer?.unanswered ?? 0) >= MOST_UNANSWERED;

export function noteRequest(sources: string[]): void {
  useOverview.setState(({ answers }) => ({
    answers: new Map(
      sources.map((id) => {
        const { overview = null, unanswered = 0 } = answers.get(id) ?? {};
        const answer = { overview, unanswered: unanswered + 1 };
        return [id, isSilent(answer) ? { ...answer, overview: null } : answer];
      }),
    ),
  }));
}

/** An overview that was not asked for is dropped. */
export function noteOverview({ source, overview }: Update): void {
  const { answers } = useOverview.getState();
  if (!overview || !answers.has(source.id)) return;
  useOverview.setState({ answers: new Map(answers).set(source.id, { overview, unanswered: 0 }) });
}

export function forgetOverviews(): void {
  if (useOverview.getState().answers.size > 0) useOverview.setState({ answers: new Map() });
}

/** An error reaches us twice if its call is repeated: as the page got it, and as our answer. This makes one of the two. */
import type { Finding } from './finding';
import type { Answer } from './questions';
import { isSameError, namesCall } from './wording';

const MOST_EXPECTED = 100;

/** Errors that only a repeat has shown. The page may still get them, as when it pops their scope later. */
const expected: Answer[] = [];

/** Takes the answer that fits best out of the list. */
function takeMatch(answers: Answer[], heard: Finding): Answer | undefined {
  const errors = heard.call || heard.reason ? [] : answers.filter(({ severity }) => severity !== 'warning');
  const match =
    errors.find(({ message }) => message === heard.message) ??
    errors.find((answer) => isSameError(answer, heard)) ??
    errors.find(({ isUnsure, call }) => isUnsure && namesCall(heard, call!));
  return match && answers.splice(answers.indexOf(match), 1)[0];
}

/** Gives each error once: with its call where an answer fits it, and also where only the repeat has shown it. */
export function match(heard: Finding[], answers: Answer[]): Finding[] {
  const placed = heard.map((error) => ({
    ...error,
    ...takeMatch(answers, error),
    message: error.message,
    scope: error.scope,
  }));
  // A compiler's message is about the page's own module, so it can stand in for an error that we are not sure of.
  const unheard = answers.flatMap((answer) => {
    const message = answer.isUnsure
      ? answer.compilation?.messages.find(({ type }) => type === 'error')?.message
      : answer.message;
    return message ? { ...answer, message } : [];
  });
  expected.push(...unheard);
  expected.splice(0, expected.length - MOST_EXPECTED);
  return [...placed, ...unheard];
}

/** For an error that has been told already, this gives a finding that only counts its delivery. */
export function unlessExpected(finding: Finding): Finding {
  const known = takeMatch(expected, finding);
  return known ? { ...finding, ...known, count: 0 } : finding;
}

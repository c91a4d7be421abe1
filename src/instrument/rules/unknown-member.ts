import { editDistance } from '../../report/edit-distance';
import type { Dictionary } from '../spec/shapes';
import { Map, Math } from '../platform/builtins';
import { memoize } from '../platform/per-object';
import type { Rule } from './engine/rule';

const LONGEST_NAME = 64;
const MOST_CACHED = 2_000;

/** Names from earlier drafts of WebGPU and from its C API, which look nothing like today's. */
const FORMER_NAMES: Record<string, string> = {
  attachment: 'view',
  bindings: 'entries',
  clearColor: 'clearValue',
  colorStates: 'targets',
  computeStage: 'compute',
  depthStencilState: 'depthStencil',
  depth: 'depthOrArrayLayers',
  loadValue: 'clearValue',
  nonGuaranteedFeatures: 'requiredFeatures',
  nonGuaranteedLimits: 'requiredLimits',
  stride: 'arrayStride',
};

const words = (name: string): string[] => name.split(/_|(?=[A-Z])/).map((word) => word.toLowerCase());

/** How unlike a real member a name is. It is Infinity for a name that is more likely an engine's own field. */
function unlikeness(given: string, real: string): number {
  if (FORMER_NAMES[given] === real) return 0;
  const [mine, theirs] = [words(given), words(real)];
  const [a, b] = [mine.join(''), theirs.join('')];
  const edits = editDistance(a, b);
  const shorter = Math.min(a.length, b.length);
  if (edits <= (shorter >= 8 ? 2 : shorter >= 4 ? 1 : 0)) return edits;
  // Words left out, as in `depthStencil` or `features`. A word added, as in `labelPrefix`, is no sign of a mistake.
  const shortened = mine.length < theirs.length && mine.every((word) => theirs.includes(word));
  if (shortened && a.length >= 6 && mine.length * 2 >= theirs.length) return 2 + theirs.length - mine.length;
  const plural = mine.length > 1 && a.endsWith('s') && b.startsWith(a.slice(0, -1));
  return plural ? 4 : Infinity;
}

/** The members that `key` may have been meant as, nearest first. */
export function nearMisses(key: string, members: Iterable<string>): string[] {
  if (key.length > LONGEST_NAME || /^[_$#]/.test(key)) return [];
  const scored = [...members].map((name) => ({ name, score: unlikeness(key, name) }));
  return scored
    .filter(({ score }) => score < Infinity)
    .sort((a, b) => a.score - b.score)
    .map(({ name }) => name);
}

export const rule: Rule = {
  meta: {
    id: 'unknown-member',
    finds: 'A descriptor member that WebGPU ignores and that nearly matches a real one which is absent',
    locatedAt: 'The call',
  },
  create(context) {
    // An engine passes the same fields of its own on every call, so the answers are kept.
    const answersFor = memoize<Dictionary, Map<string, string[]>>(() => new Map());
    return {
      onUnknownMember({ call, member: { dictionary, key, copy } }) {
        const answers = answersFor(dictionary);
        const candidates = answers.get(key) ?? nearMisses(key, dictionary.members.keys());
        if (answers.size < MOST_CACHED) answers.set(key, candidates);
        // Where the real member is given too, the other is the engine's own.
        const [meant] = candidates;
        if (!meant || copy[meant] !== undefined) return;
        context.report({
          call,
          message: `${key}: did you mean ${meant}? WebGPU ignores members that ${dictionary.name} does not have.`,
          fix: `Rename ${key} to ${meant}.`,
        });
      },
    };
  },
};

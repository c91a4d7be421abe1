/**
 * Finds where a place in one text was written in another, when the first was put together from pieces or rewritten on
 * its way. A few tokens at the place are searched for, and each hit is then followed in both directions for as long as
 * the texts agree. An ambiguous match is no match.
 */
import { HOLE, patternOf, tokenise, type Token } from './tokens';

export interface Passage<Source> {
  source: Source;
  offset: number;
  /** About the number of tokens that agree around it. */
  score: number;
  /** The place's own token is there, in a long run or in a string or file that agrees whole. */
  isStrong: boolean;
}

/** Characters that are compared on each side. */
const REACH = 4_000;
const SEED_TOKENS = 3;
/** So many tokens on each side count as the place's own line, where that is longer. */
const NEAR = 8;
/** A seed with more hits than this is too common to tell anything. */
const MOST_HITS = 400;
const MOST_CANDIDATES = 50;
/** Tokens that may differ before the texts must agree again, in `AGREEING` tokens. */
const LONGEST_GAP = 12;
const AGREEING = 3;
const GAP_COST = 2;
const LONGEST_HOLE = 300;
/** The score that is needed where the whole line agrees, where most of it does, and for a whole string or file. */
const ENOUGH = { line: 12, mostOfLine: 20, whole: 5 };
/** The best match must be ahead by this much, since a token or two can agree by chance. */
export const CLEAR_LEAD = 3;

interface Alignment {
  score: number;
  /** For a token of the text: the source's equal token, or the hole that it stands in. */
  counterparts: Map<number, Token>;
  /** At how many ends it has reached the end of a string or of the source. */
  closedEnds: number;
}

const isQuote = (token: Token | undefined): boolean => token === undefined || /^['"`]$/.test(token.text);

/** Follows both texts in one direction, from tokens `i` and `j`. */
function follow(text: Token[], source: Token[], i: number, j: number, step: 1 | -1, into: Alignment): void {
  const hasStrings = text.some(isQuote);
  const agree = (at: number, sourceAt: number, count: number): boolean => {
    for (let n = 0; n < count; n++) {
      const [own, other] = [text[at + n * step], source[sourceAt + n * step]];
      if (n > 0 && (other?.text === HOLE || (isQuote(other) && !isQuote(own)))) return n > 1;
      if (!own || own.text !== other?.text) return false;
    }
    return true;
  };
  const afterGap = (): [number, number] | undefined => {
    // WGSL has no quotes, so one in the source ends the string that the text is from.
    let room = 0;
    while (room < LONGEST_GAP && (hasStrings || !isQuote(source[j + room * step]))) room++;
    for (let length = 1; length <= 2 * LONGEST_GAP; length++) {
      for (let own = Math.max(0, length - room); own <= Math.min(length, LONGEST_GAP); own++) {
        const next: [number, number] = [i + own * step, j + (length - own) * step];
        if (agree(...next, AGREEING)) return next;
      }
    }
    return undefined;
  };
  const holeLength = (): number | undefined => {
    const fixed = source[j + 2 * step]?.text === HOLE || isQuote(source[j + 2 * step]) ? 1 : AGREEING;
    for (let length = 0; length <= LONGEST_HOLE; length++) if (agree(i + length * step, j + step, fixed)) return length;
    return undefined;
  };

  while (text[i] && source[j]) {
    if (text[i]!.text === source[j]!.text) {
      into.counterparts.set(i, source[j]!);
      into.score++;
      [i, j] = [i + step, j + step];
    } else if (source[j]!.text === HOLE) {
      const length = source[j + step]?.text === HOLE ? 0 : holeLength();
      if (length === undefined) break;
      for (let n = 0; n < length; n++, i += step) into.counterparts.set(i, source[j]!);
      j += step;
    } else {
      const next = isQuote(source[j]) && !hasStrings ? undefined : afterGap();
      if (!next) break;
      [i, j] = next;
      into.score -= GAP_COST;
    }
  }
  if (isQuote(source[j]) || !text[i]) into.closedEnds++;
}

interface Candidate<Source> extends Passage<Source> {
  /** The place's own token is there, and is not just somewhere in a hole or a gap. */
  isExact: boolean;
  /** All of a string or a file agrees. */
  isWhole: boolean;
}

/** One place in a text, and how to judge its counterparts. */
class Place {
  readonly tokens: Token[];
  readonly target: number;
  /** The indexes of the tokens near it on its line. */
  private readonly line: number[];

  constructor(
    private readonly text: string,
    offset: number,
  ) {
    const tokens = (this.tokens = tokenise(text, offset - REACH, offset + REACH));
    const next = tokens.findIndex((token) => token.offset + token.text.length > offset);
    const target = (this.target = next < 0 ? tokens.length - 1 : next);
    this.line = [...tokens.keys()].filter((at) => Math.abs(at - target) <= NEAR && this.isOnLine(at));
  }

  /** Where each run of tokens starts that is searched for. The last is the whole line, in case the rest are common. */
  *seeds(): Generator<[start: number, tokens: Token[]]> {
    const { tokens, target, line } = this;
    const last = Math.max(0, Math.min(target + SEED_TOKENS, tokens.length - SEED_TOKENS));
    for (let at = Math.max(0, target - 2 * SEED_TOKENS); at <= last; at++)
      yield [at, tokens.slice(at, at + SEED_TOKENS)];
    yield [line[0]!, line.map((at) => tokens[at]!)];
  }

  /** The place's own token, and the longest near it. A source has at least one of them, or does not match. */
  longestWords(): string[] {
    const near = this.line.map((at) => this.tokens[at]!.text).sort((a, b) => b.length - a.length);
    return [...new Set([this.tokens[this.target]!.text, ...near.slice(0, SEED_TOKENS)])];
  }

  /** `source[sourceAt]` is taken to be `tokens[at]`. */
  judge(source: Token[], at: number, sourceAt: number): Omit<Candidate<never>, 'source'> | null {
    const { tokens, target, line } = this;
    const alignment: Alignment = { score: 0, counterparts: new Map(), closedEnds: 0 };
    follow(tokens, source, at, sourceAt, 1, alignment);
    follow(tokens, source, at - 1, sourceAt - 1, -1, alignment);
    const { score, counterparts, closedEnds } = alignment;
    const own = counterparts.get(target);
    // What fills a hole with several lines was written elsewhere.
    if (own?.text === HOLE && [...counterparts].some(([index, hole]) => hole === own && !this.isOnLine(index)))
      return null;

    const isExact = own !== undefined && own.text === tokens[target]!.text;
    const isWhole = isExact && closedEnds === 2 && score >= Math.min(ENOUGH.whole, tokens.length);
    const missing = line.filter((index) => !counterparts.has(index)).length;
    const isEnough = missing === 0 ? score >= ENOUGH.line : missing <= line.length / 4 && score >= ENOUGH.mostOfLine;
    if (!isWhole && !isEnough) return null;
    const nearest = line
      .filter((index) => counterparts.has(index))
      .sort((a, b) => Math.abs(a - target) - Math.abs(b - target));
    return {
      offset: (own ?? counterparts.get(nearest[0]!)!).offset,
      score,
      isStrong: isWhole || (isExact && score >= ENOUGH.mostOfLine),
      isExact,
      isWhole,
    };
  }

  private isOnLine(at: number): boolean {
    const [a, b] = [this.tokens[at]!.offset, this.tokens[this.target]!.offset];
    return !/[\n\r]/.test(this.text.slice(Math.min(a, b), Math.max(a, b)));
  }
}

function candidatesIn<Source extends { text: string }>(source: Source, place: Place): Candidate<Source>[] {
  const { text } = source;
  const blocks = new Map<number, Token[]>();
  const byOffset = new Map<number, Candidate<Source>>();
  for (const [at, seed] of place.seeds()) {
    const hits: number[] = [];
    for (const { index } of text.matchAll(patternOf(seed))) if (hits.push(index) > MOST_HITS) break;
    for (const hit of hits.length > MOST_HITS ? [] : hits) {
      const block = Math.floor(hit / REACH);
      const tokens = blocks.get(block) ?? tokenise(text, (block - 1) * REACH, (block + 2) * REACH);
      blocks.set(block, tokens);
      const sourceAt = tokens.findIndex(({ offset }) => offset === hit);
      const found = tokens[sourceAt]?.text === seed[0]!.text ? place.judge(tokens, at, sourceAt) : null;
      if (found && found.score > (byOffset.get(found.offset)?.score ?? 0))
        byOffset.set(found.offset, { ...found, source });
    }
  }
  return [...byOffset.values()];
}

/** The places among `sources` that `offset` in `text` may have come from, best first. */
export function findPassages<Source extends { text: string }>(
  text: string,
  offset: number,
  sources: Iterable<Source>,
): Passage<Source>[] {
  const place = new Place(text, offset);
  if (place.target < 0) return [];
  // An engine brings megabytes of sources, and a plain search rules most of them out.
  const words = place.longestWords();
  const all = [...sources]
    .filter((source) => words.some((word) => source.text.includes(word)))
    .flatMap((source) => candidatesIn(source, place))
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_CANDIDATES);
  // A string that is interpolated says more than the hole that it fills.
  const candidates = all.some(({ isWhole }) => isWhole) ? all.filter(({ isExact }) => isExact) : all;
  // Different seeds can lead to different tokens of one line.
  const isNearby = (a: Candidate<Source>, b: Candidate<Source>): boolean =>
    a.source === b.source &&
    !(a.isExact && b.isExact) &&
    Math.abs(a.offset - b.offset) < 200 &&
    !/\n|\\n/.test(a.source.text.slice(Math.min(a.offset, b.offset), Math.max(a.offset, b.offset)));
  return candidates.filter((each, at) => !candidates.slice(0, at).some((better) => isNearby(better, each)));
}

/** Words that a text which holds this place unchanged must have. */
export const wordsAt = (text: string, offset: number): string[] => {
  const place = new Place(text, offset);
  return place.target < 0 ? [] : place.longestWords();
};

/** The first of `passages`, unless the next is about as good. */
export function clearlyBest<Source>([best, next]: Passage<Source>[]): Passage<Source> | null {
  return best && (!next || best.score - next.score >= CLEAR_LEAD) ? best : null;
}

/** Finds where a place in a shader module's code was written. */
import { isDependency } from '../../report/dependency';
import { excerptOf, positionOf, splitLines, type Excerpt } from '../../report/excerpt';
import type { SourceMapper } from '../../report/source-maps';
import { CLEAR_LEAD, clearlyBest, findPassages, type Passage } from '../../report/source-maps/passages';
import { cached } from '../../report/source-maps/scripts';
import type { Location, Shader } from '../../report/types';
import { Documents, type Document } from './documents';

/** Keeps lines and columns right. Any other escape is rare in a shader, and becomes a space. */
const unescaped = (text: string): string =>
  text.replace(/\\(?:r\\n|u[\da-f]{4}|x[\da-f]{2}|.)/gi, (escape) => (escape.endsWith('\\n') ? '\n' : ' '));

/** The string literal around `offset`, in two parts, if its quotes can be told. */
function literalAround(text: string, offset: number): [before: string, after: string] | null {
  const start = Math.max(...['"', '`', "'"].map((quote) => text.lastIndexOf(quote, offset)));
  // A quote in a comment of the shader is no start.
  if (start < 0 || !/[=(:,[]\s*$/.test(text.slice(Math.max(0, start - 8), start))) return null;
  return [unescaped(text.slice(start + 1, offset)), unescaped(text.slice(offset, text.indexOf(text[start]!, offset)))];
}

export class Origins {
  readonly #mapper: SourceMapper;
  readonly #documents: Documents;
  readonly #found = new Map<string, Promise<Location | null>>();
  /** The text of each file in which something was found. Many are no script that the mapper could load. */
  readonly #texts = new Map<string, string>();

  constructor(mapper: SourceMapper) {
    this.#mapper = mapper;
    this.#documents = new Documents(mapper.scripts);
  }

  /** Null where it is not found, or is found twice. `page` is the URL of the shader's document or worker. */
  find(shader: Shader, offset: number, page: string | undefined): Promise<Location | null> {
    return cached(this.#found, `${shader.id} ${offset}`, () => this.#search(shader, offset, page));
  }

  /** Null for a location that is not in a file in which `find` has found something. */
  excerpt(location: Location, context: number): Excerpt | null {
    const text = this.#texts.get(location.url);
    return text === undefined ? null : excerptOf(splitLines(text), location, context);
  }

  async #search({ code, stack }: Shader, offset: number, page: string | undefined): Promise<Location | null> {
    const listed = (await this.#mapper.scripts.list()).filter((url) => !isDependency(url));
    const running = stack.map((frame) => frame.generated?.url ?? frame.url);
    const documents = await this.#documents.of([...(page ? [page] : []), ...listed, ...running]);
    const inSources = findPassages(
      code,
      offset,
      documents.filter(({ generated }) => !generated),
    );
    const inGenerated = findPassages(
      code,
      offset,
      documents.filter(({ generated }) => generated),
    );
    // A bundle has all that its sources have. If it agrees for longer, the text is from a file that we could not read.
    const isElsewhere = (inGenerated[0]?.score ?? 0) >= (inSources[0] ? 1.5 * inSources[0].score + CLEAR_LEAD : 1);
    const best = clearlyBest(isElsewhere ? inGenerated : inSources);
    if (!best) return null;
    const { url, text, ignored, generated } = best.source;
    if (generated) return this.#behindGenerated(best, documents);
    this.#texts.set(url, text);
    return { url, ...positionOf(text, best.offset), ...(ignored && { ignored }) };
  }

  async #behindGenerated({ source, offset }: Passage<Document>, documents: Document[]): Promise<Location> {
    const { url, text, ignored } = source;
    const location = { url, ...positionOf(text, offset), ...(ignored && { ignored }) };
    const { map } = await this.#mapper.scripts.get(url);
    if (!map) return this.#mapper.mapLocation(location);

    // Bundlers leave a shader file out of the map. If the sources import just one that we lack, this string is it.
    const sources = documents.filter(({ script, generated }) => script === url && !generated);
    const lacking = new Set(
      sources
        .flatMap((each) => this.#documents.importsOf(each))
        .filter((each) => !documents.some((known) => known.url === each)),
    );
    const isCertain =
      lacking.size === 1 &&
      !sources.some((each) => !each.ignored && /import\.meta\.glob|require\.context|[@~#]\S*\.w[ge]sl/.test(each.text));
    const literal = isCertain ? literalAround(text, offset) : null;
    if (!literal) return { ...location, unmapped: true };
    const [file = ''] = lacking;
    this.#texts.set(file, literal.join(''));
    return { url: file, ...positionOf(literal[0], literal[0].length) };
  }
}

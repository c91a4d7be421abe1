/** Finds where a place in a shader module's code was written. */
import { cached } from '../../report/collections';
import { isDependency } from '../../report/dependency';
import { excerptOf, positionOf, splitLines, type Excerpt } from '../../report/excerpt';
import type { SourceMapper } from '../../report/source-maps';
import { CLEAR_LEAD, clearlyBest, findPassages, wordsAt, type Passage } from '../../report/source-maps/passages';
import type { Location, Shader } from '../../report/types';
import { fileBehind } from './bundled-file';
import { Documents, type Document } from './documents';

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
    const { scripts } = this.#mapper;
    const listed = (await scripts.list()).filter((url) => !isDependency(url));
    const running = stack.map((frame) => frame.generated?.url ?? frame.url);
    // A build may have hundreds of chunks, each with a map. Those that have the very words are tried first.
    const words = wordsAt(code, offset);
    const texts = await Promise.all(listed.map((url) => scripts.text(url)));
    const likely = listed.filter((_, at) => words.every((word) => texts[at]?.includes(word)));
    const among = (urls: string[]): ReturnType<Documents['of']> =>
      this.#documents.of([...(page ? [page] : []), ...urls, ...running]);
    const found = await this.#searchIn(await among(likely), code, offset);
    return found === undefined ? ((await this.#searchIn(await among(listed), code, offset)) ?? null) : found;
  }

  /** Undefined where nothing matches, and null where several places do. */
  async #searchIn(documents: Document[], code: string, offset: number): Promise<Location | null | undefined> {
    const inSources = findPassages(
      code,
      offset,
      documents.filter(({ generated }) => !generated),
    );
    const bundles = inSources[0]?.isStrong ? [] : documents.filter(({ generated }) => generated);
    const inGenerated = findPassages(code, offset, bundles);
    // A bundle has all that its sources have. If it agrees for longer, the text is from a file that we could not read.
    const isElsewhere = (inGenerated[0]?.score ?? 0) >= (inSources[0] ? 1.5 * inSources[0].score + CLEAR_LEAD : 1);
    const best = clearlyBest(isElsewhere ? inGenerated : inSources);
    if (!best) return inSources.length + inGenerated.length > 0 ? null : undefined;
    const { url, script, ignored, generated } = best.source;
    if (generated) return this.#behindGenerated(best, documents);
    // A dev server adds lines to the HTML that it serves, with no map.
    const local = url === script ? await this.#mapper.scripts.local(url) : null;
    const { source, offset: at } =
      (local !== null && clearlyBest(findPassages(code, offset, [{ text: local }]))) || best;
    this.#texts.set(url, source.text);
    return { url, ...positionOf(source.text, at), ...(ignored && { ignored }) };
  }

  async #behindGenerated({ source, offset }: Passage<Document>, documents: Document[]): Promise<Location> {
    const { url, text, ignored } = source;
    const location = { url, ...positionOf(text, offset), ...(ignored && { ignored }) };
    const { map } = await this.#mapper.scripts.get(url);
    if (!map) return this.#mapper.mapLocation(location);
    const file = fileBehind(source, offset, documents);
    if (!file) return { ...location, unmapped: true };
    this.#texts.set(file.url, file.text);
    return { url: file.url, ...positionOf(file.text, file.offset) };
  }
}

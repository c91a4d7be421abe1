/** Maps the positions that the browser saw, in bundled or minified code, back to the user's own source. */
import { originalPositionFor } from '@jridgewell/trace-mapping';
import { cached } from '../collections';
import { isDependency } from '../dependency';
import { excerptOf, offsetOf, positionOf, splitLines, type Excerpt } from '../excerpt';
import { withLead } from '../lead';
import { changeLocations, changeProblemLocations, locationsIn } from '../locations';
import { fileName, leadLocation, withoutQuery } from '../names';
import type { Location, Problem, Report } from '../types';
import { isEngineSource } from './engine-sources';
import { originalFunctionName } from './function-name';
import { fitsCall } from './hidden-map';
import { clearlyBest, findPassages } from './passages';
import type { Loader, Script } from './script';
import { Scripts, type SourceAccess } from './scripts';
import { headerLength, isEvalUrl, withoutAdditions } from './webpack';

export type { Excerpt } from '../excerpt';
export type { Loader, Resource } from './script';
export type { SourceAccess } from './scripts';

export interface Resolved {
  /** The original position, or else the generated one. */
  location: Location;
  /**
   * `unmapped`: the script names no map. `failed`: it could not be read, or its map is missing, broken or has a gap.
   */
  status: 'mapped' | 'unmapped' | 'failed';
  /** With `failed`: a sentence that says why the line may not be the source's. */
  note: string | null;
}

const ESTIMATED =
  "webpack's eval mode has no source map, and the code was not found in its source, so this line is an estimate. With devtool: 'eval-source-map' it is exact.";

/** Each script, map and original source is loaded once. Make a new mapper when the page navigates. */
export class SourceMapper {
  readonly scripts: Scripts;
  readonly #withoutMap = new WeakMap<Script, Map<string, Promise<{ line: number; column: number } | null>>>();

  constructor(load: Loader, access: SourceAccess = {}) {
    this.scripts = new Scripts(load, access);
  }

  /** Never rejects. A location that was mapped before comes back as it is. */
  async resolve(location: Location): Promise<Resolved> {
    if (location.generated) {
      return location.unmapped
        ? { location, status: 'failed', note: ESTIMATED }
        : { location, status: 'mapped', note: null };
    }
    const { url, line, column } = location;
    const script = await this.scripts.get(url);
    const fallback = (failure: string | null): Resolved => ({
      location: {
        ...location,
        ...(isDependency(url) && { ignored: true }),
        ...(failure !== null && { unmapped: true }),
      },
      status: failure === null ? 'unmapped' : 'failed',
      note: failure === null ? null : `${failure}, so this is the generated line.`,
    });
    if (!script.map) {
      return isEvalUrl(url) && script.failure === null ? this.#resolveEval(location, script) : fallback(script.failure);
    }

    const original = line >= 1 && column >= 1 ? originalPositionFor(script.map, { line, column: column - 1 }) : null;
    if (!original?.source) return fallback(`The source map of ${fileName(url)} does not cover this position`);
    const generated = script.lines?.[line - 1] ?? '';
    if (script.isMapHidden && !fitsCall(script.map, generated, column, original.source, original.line)) {
      return fallback(`The source map beside ${fileName(url)} leads to a line without this call`);
    }
    const name = originalFunctionName(script.map, script.lines ?? [], location);
    const ignored = isEngineSource(script.map, original.source) || isDependency(url);
    return {
      location: {
        url: original.source,
        line: original.line,
        column: original.column + 1,
        ...(name !== undefined && { function: name }),
        generated: { url, line, column },
        ...(ignored && { ignored }),
        ...(location.async && { async: location.async }),
      },
      status: 'mapped',
      note: null,
    };
  }

  async mapLocation(location: Location): Promise<Location> {
    return (await this.resolve(location)).location;
  }

  mapStack(stack: readonly Location[]): Promise<Location[]> {
    return Promise.all(stack.map((frame) => this.mapLocation(frame)));
  }

  /** The lines around a location, mapped or not; null when the source cannot be loaded. */
  async excerpt(location: Location, context = 3): Promise<Excerpt | null> {
    const { location: at } = await this.resolve(location);
    const { lines, map } = await this.scripts.get(at.generated?.url ?? at.url);
    if (!at.generated) return lines && excerptOf(lines, at, context);
    if (at.unmapped) return lines && excerptOf(lines.slice(headerLength(lines)), at, context);
    const text = await this.scripts[map ? 'original' : 'originalOrLocal'](at.url, at.generated.url);
    return text === null ? null : excerptOf(splitLines(text), at, context);
  }

  /** A copy with every location mapped, with its `lead`, and with a note when that line could not be mapped. */
  async mapProblem(problem: Problem): Promise<Problem> {
    this.scripts.refreshFor(problem.time);
    const mapped = withLead(await this.mapAll((change) => changeProblemLocations(problem, change)));
    const lead = leadLocation(mapped);
    const text = lead && (await this.resolve(lead)).note;
    if (!text) return mapped;
    return { ...mapped, notes: mapped.notes.map((note) => (note.code === 'source-map' ? { ...note, text } : note)) };
  }

  /** A copy with every location mapped. */
  async mapReport(report: Report): Promise<Report> {
    const [problems, rest] = await Promise.all([
      Promise.all(report.problems.map((problem) => this.mapProblem(problem))),
      this.mapAll((change) => changeLocations({ ...report, problems: [] }, change)),
    ]);
    return { ...rest, problems };
  }

  /** `copy` gives something with each of its locations changed. */
  async mapAll<T>(copy: (change: (location: Location) => Location) => T): Promise<T> {
    const locations = locationsIn(copy);
    const mapped = await this.mapStack(locations);
    let next = 0;
    return copy(() => mapped[next++]!);
  }

  /** For webpack's plain `eval` mode. The code is found in its source if that can be read. */
  async #resolveEval(location: Location, script: Script): Promise<Resolved> {
    const { text, lines } = script;
    const { url, line, column } = location;
    const ignored = isDependency(url);
    const find = async (): Promise<{ line: number; column: number } | null> => {
      const source = ignored ? null : await this.scripts.originalOrLocal(withoutQuery(url), url);
      const code = withoutAdditions(text ?? '');
      const found = source && clearlyBest(findPassages(code, offsetOf(code, location), [{ text: source }]));
      return found ? positionOf(found.source.text, found.offset) : null;
    };
    const positions = cached(this.#withoutMap, script, () => new Map<string, ReturnType<typeof find>>());
    const exact = await cached(positions, `${line}:${column}`, find);
    const position = exact ?? { line: Math.max(1, line - headerLength(lines ?? [])), column, unmapped: true as const };
    return {
      location: {
        ...location,
        url: withoutQuery(url),
        ...position,
        generated: { url, line, column },
        ...(ignored && { ignored }),
      },
      status: exact ? 'mapped' : 'failed',
      note: exact ? null : ESTIMATED,
    };
  }
}

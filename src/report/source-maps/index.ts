/** Maps the positions that the browser saw, in bundled or minified code, back to the user's own source. */
import { isIgnored, originalPositionFor, sourceContentFor } from '@jridgewell/trace-mapping';
import { isDependency } from '../dependency';
import { isDependencyAdvice } from '../dependency-advice';
import { excerptOf, splitLines, type Excerpt } from '../excerpt';
import { fileName, leadLocation } from '../names';
import type { Location, Problem, Report } from '../types';
import { originalFunctionName } from './function-name';
import { loadScript, mayLoad, type Loader, type Script } from './script';

export type { Excerpt } from '../excerpt';
export type { Loader, Resource } from './script';

export interface Resolved {
  /** The original position, or else the generated one. */
  location: Location;
  /**
   * `unmapped`: the script names no map. `failed`: it could not be read, or its map is missing, broken or has a gap.
   */
  status: 'mapped' | 'unmapped' | 'failed';
  /** With `failed`: a sentence that says why the generated line is shown. */
  note: string | null;
}

/** Each script, map and original source is loaded once. Make a new mapper when the page navigates. */
export class SourceMapper {
  readonly #load: Loader;
  readonly #scripts = new Map<string, Promise<Script>>();
  readonly #originals = new Map<string, Promise<string[] | null>>();

  constructor(load: Loader) {
    this.#load = load;
  }

  /** Never rejects. A location that was mapped before comes back as it is. */
  async resolve(location: Location): Promise<Resolved> {
    if (location.generated) return { location, status: 'mapped', note: null };
    const script = await this.#script(location.url);
    const fallback = (failure: string | null): Resolved => ({
      location: isDependency(location.url) ? { ...location, ignored: true } : location,
      status: failure === null ? 'unmapped' : 'failed',
      note: failure === null ? null : `${failure}, so this is the generated line.`,
    });
    if (!script.map) return fallback(script.failure);

    const { url, line, column } = location;
    const original = line >= 1 && column >= 1 ? originalPositionFor(script.map, { line, column: column - 1 }) : null;
    if (!original?.source) return fallback(`The source map of ${fileName(url)} does not cover this position`);
    const name = originalFunctionName(script.map, script.lines ?? [], location);
    const ignored = isIgnored(script.map, original.source) || isDependency(original.source) || isDependency(url);
    return {
      location: {
        url: original.source,
        line: original.line,
        column: original.column + 1,
        ...(name !== undefined && { function: name }),
        generated: { url, line, column },
        ...(ignored && { ignored }),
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
    const lines = at.generated ? await this.#original(at.url, at.generated.url) : (await this.#script(at.url)).lines;
    return lines && excerptOf(lines, at, context);
  }

  /** A copy with every location mapped, and with a note when its own line could not be. */
  async mapProblem(problem: Problem): Promise<Problem> {
    const { command } = problem;
    const mapped: Problem = {
      ...(await this.#mapCall(problem)),
      related: await Promise.all(problem.related.map((related) => this.#mapCall(related))),
      ...(command && {
        command: { ...command, before: await Promise.all(command.before.map((call) => this.#mapCall(call))) },
      }),
    };
    // In a bundle, only the map tells whose code pushed the scope.
    if (isDependencyAdvice(mapped)) mapped.severity = 'info';
    const lead = leadLocation(mapped);
    const text = lead && (await this.resolve(lead)).note;
    if (!text || problem.notes.some((note) => note.code === 'source-map')) return mapped;
    return { ...mapped, notes: [...problem.notes, { code: 'source-map', text }] };
  }

  /** A copy with every location mapped. */
  async mapReport(report: Report): Promise<Report> {
    const each = <T>(items: T[], map: (item: T) => Promise<T>): Promise<T[]> => Promise.all(items.map(map));
    const withCreated = async <T extends { created: Location | null }>(item: T): Promise<T> => ({
      ...item,
      created: await this.#mapOptional(item.created),
    });
    return {
      ...report,
      problems: await each(report.problems, (problem) => this.mapProblem(problem)),
      devices: await each(report.devices, withCreated),
      objects: await each(report.objects, withCreated),
      shaders: await each(report.shaders, async (shader) => ({
        ...(await withCreated(shader)),
        stack: await this.mapStack(shader.stack),
      })),
      scopes: await each(report.scopes, async (scope) => ({
        ...scope,
        pushed: await this.#mapOptional(scope.pushed),
        popped: await this.#mapOptional(scope.popped),
      })),
      sources: await each(report.sources, async (source) => ({
        ...source,
        pause: source.pause && (await this.#mapCall(source.pause)),
      })),
    };
  }

  async #mapOptional(location: Location | null): Promise<Location | null> {
    return location && this.mapLocation(location);
  }

  async #mapCall<T extends { location: Location | null; stack?: Location[] }>(call: T): Promise<T> {
    const [location, stack] = await Promise.all([
      this.#mapOptional(call.location),
      call.stack && this.mapStack(call.stack),
    ]);
    return { ...call, location, ...(stack && { stack }) };
  }

  #script(url: string): Promise<Script> {
    return cached(this.#scripts, url, () => loadScript(url, this.#load));
  }

  #original(url: string, scriptUrl: string): Promise<string[] | null> {
    return cached(this.#originals, `${scriptUrl}\n${url}`, async () => {
      const { map } = await this.#script(scriptUrl);
      const embedded = map && sourceContentFor(map, url);
      if (typeof embedded === 'string') return splitLines(embedded);
      // Under the script's own URL the server gives the generated text, whose lines would mislead.
      if (!map || url === scriptUrl || !mayLoad(url, scriptUrl)) return null;
      try {
        const { text } = await this.#load(url);
        // A single-page app's server answers every unknown path with its index.html.
        return /^\s*<!doctype html/i.test(text) && !/\.html?$/.test(fileName(url)) ? null : splitLines(text);
      } catch {
        return null;
      }
    });
  }
}

function cached<T>(cache: Map<string, T>, key: string, make: () => T): T {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}

/** The texts in which a page's WGSL may have been written. */
import { sourceContentFor } from '@jridgewell/trace-mapping';
import { cached } from '../../report/collections';
import { isDependency } from '../../report/dependency';
import { withoutQuery } from '../../report/names';
import { isEngineSource } from '../../report/source-maps/engine-sources';
import type { Script } from '../../report/source-maps/script';
import { isShaderUrl, type Scripts } from '../../report/source-maps/scripts';
import { projectPathOf, stringAt } from '../../report/source-maps/webpack';

export interface Document {
  url: string;
  text: string;
  /** It is an engine's. */
  ignored: boolean;
  /** The script through which it came. It is `url` for a file that the page has loaded as it is. */
  script: string;
  /** It is a bundle or a module that a tool has made, and its positions still need mapping. */
  generated?: true;
}

const SHADER_IMPORT = /['"`](\.{0,2}\/[^'"`\s$*]{1,300}?\.w[ge]sl)(?:\?[^'"`\s]*)?['"`]/g;
/** Originals that are requested for one map which does not hold their text. */
const MOST_REQUESTED = 100;

/** The same for all the URLs under which one file comes. */
const fileOf = (url: string): string => projectPathOf(url) ?? withoutQuery(url).replace(/\/$/, '/index.html');

/** A bundler turns a text file into a module that exports one string. This gives the file back. */
function documentOf(url: string, text: string, script: string, ignored: boolean): Document {
  if (!isShaderUrl(url)) return { url, text, script, ignored };
  const start = /^\{?(?:export default|module\.exports =|[^"\n]*__WEBPACK_DEFAULT_EXPORT__ =) \(?(?=")/m.exec(text);
  const file = start && stringAt(text, start.index + start[0].length);
  return { url: withoutQuery(url), text: file ?? text, script, ignored };
}

/** In development, webpack names such modules in the bundle, and leaves them out of the map. */
function webpackAssetsIn(bundle: string, url: string): Document[] {
  return Array.from(
    bundle.matchAll(/^\/\*\*\*\/ "(\.[^"\n]+)":?\n(?:(?!\/\*\*\*\/ "|eval\().*\n){0,8}?(module\.exports = ".*)/gm),
  )
    .filter(([, path]) => isShaderUrl(path!))
    .map(([, path, text]) => documentOf(`webpack:///${path}`, text!, url, isDependency(path!)));
}

/** The URLs of the shader files that a source of the user's names. */
export function importsOf({ url, text, ignored, generated }: Document): string[] {
  if (ignored || generated) return [];
  const paths = Array.from(text.matchAll(SHADER_IMPORT), ([, path]) => path!);
  // No path leads anywhere from a blob's URL.
  return [...new Set(paths.filter((path) => URL.canParse(path, url)).map((path) => new URL(path, url).href))];
}

export class Documents {
  readonly #scripts: Scripts;
  readonly #byScript = new WeakMap<Script, Promise<Document[]>>();

  constructor(scripts: Scripts) {
    this.#scripts = scripts;
  }

  /** Those in and behind these URLs, each text once. */
  async of(urls: Iterable<string>): Promise<Document[]> {
    const loaded = (await Promise.all([...new Set(urls)].map((url) => this.#ofScript(url)))).flat();
    const imported = (await Promise.all(loaded.flatMap((each) => this.#importedBy(each)))).flat();
    // A build may also serve a copy of a file under a name of its own, and two bundles may hold one source. Of two
    // versions of a file, the later one counts, and the file itself comes last.
    const kept = new Map<string, Document>();
    const importedTexts = new Set(imported.map(({ text }) => text));
    for (const each of [...loaded.filter(({ text }) => !importedTexts.has(text)), ...imported]) {
      const key = `${each.generated ?? false} ${fileOf(each.url)}`;
      kept.set(key, each);
    }
    return [...kept.values()];
  }

  #importedBy(importer: Document): Promise<Document[]>[] {
    return importsOf(importer)
      .slice(0, MOST_REQUESTED)
      .map(async (url) => {
        const text = await this.#scripts.originalOrLocal(url, importer.script);
        return text === null ? [] : [documentOf(url, text, importer.script, false)];
      });
  }

  async #ofScript(url: string): Promise<Document[]> {
    const script = await this.#scripts.get(url);
    const modules = script.bundle === undefined ? [...this.#scripts.evalModulesOf(script).keys()] : [];
    if (modules.length > 0) {
      const inner = await Promise.all(
        modules.filter((each) => !isDependency(each)).map((each) => this.#ofScript(each)),
      );
      return [...inner.flat(), ...webpackAssetsIn(script.text ?? '', url)];
    }
    return cached(this.#byScript, script, () => this.#inside(url, script));
  }

  async #inside(url: string, script: Script): Promise<Document[]> {
    const { text, map, bundle } = script;
    if (text === null) return [];
    const ignored = isDependency(url);
    if (isShaderUrl(url)) return [documentOf(url, text, url, ignored)];
    const inner = webpackAssetsIn(text, url);
    if (!map) {
      const isGenerated = bundle !== undefined || inner.length > 0 || script.failure !== null;
      return [...inner, { url, text, script: url, ignored, ...(isGenerated && { generated: true as const }) }];
    }
    let requested = 0;
    const originals = map.resolvedSources.map(async (source) => {
      const isEngines = ignored || isEngineSource(map, source);
      const embedded = sourceContentFor(map, source);
      const original =
        embedded ??
        (isEngines || ++requested > MOST_REQUESTED ? null : await this.#scripts.originalOrLocal(source, url));
      return typeof original === 'string' ? [documentOf(source, original, url, isEngines)] : [];
    });
    return [...inner, ...(await Promise.all(originals)).flat(), { url, text, script: url, ignored, generated: true }];
  }
}

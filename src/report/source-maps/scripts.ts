/** The page's scripts, their maps and their original sources. Each is loaded once. */
import { sourceContentFor } from '@jridgewell/trace-mapping';
import { cached } from '../collections';
import { fileName, withoutQuery } from '../names';
import { loadScript, mayLoad, readScript, type Loader, type Resource, type Script } from './script';
import { evalModulesIn, isEvalUrl, projectPathOf } from './webpack';

export interface SourceAccess {
  /** The URLs that the page has loaded, as far as they are known. The page can forge them. */
  list?: () => Promise<string[]>;
  /** The text of the project's own file behind a URL. The page chooses the URL, so show only what it has itself. */
  readLocal?: (url: string) => string | null;
  /** The HTML of the srcdoc iframe that the locations are from, which no request can give. */
  readSrcdoc?: () => Promise<string | null>;
  /** Look for a hidden map also beside a script that does not look built. Each miss is a 404 in the page's console. */
  alwaysSeekMap?: boolean;
}

/** Only these are requested again. Any other URL may be an API's, where a second request can have an effect. */
const SCRIPT_FILE = /\.(?:[cm]?[jt]sx?|html?|vue|svelte)$/i;
const SHADER_FILE = /\.(?:w[ge]sl|txt|shader|glsl|vert|frag|comp)$/i;
const MOST_LISTED = 600;

/** What browsers call every srcdoc iframe, and the scripts that are written in it. */
export const isSrcdocUrl = (url: string): boolean => withoutQuery(url) === 'about:srcdoc';

export const isShaderUrl = (url: string): boolean => SHADER_FILE.test(withoutQuery(url));

export const isSourceUrl = (url: string): boolean => SCRIPT_FILE.test(withoutQuery(url)) || isShaderUrl(url);

export class Scripts {
  readonly #load: Loader;
  readonly #access: SourceAccess;
  readonly #resources = new Map<string, Promise<Resource>>();
  readonly #scripts = new Map<string, Promise<Script>>();
  readonly #originals = new Map<string, Promise<string | null>>();
  readonly #modules = new WeakMap<Script, Map<string, Resource>>();
  #srcdoc: Promise<string | null> | undefined;
  #listed: Promise<string[]> | undefined;
  /** Epoch milliseconds. All that may change has been loaded since then. */
  #freshSince = 0;

  constructor(load: Loader, access: SourceAccess) {
    this.#load = load;
    this.#access = access;
  }

  get(url: string): Promise<Script> {
    return cached(this.#scripts, url, () => (isEvalUrl(url) ? this.#evalModule(url) : this.#script(url)));
  }

  /** A script's text, without the cost of loading its map. Null if it cannot be read. */
  async text(url: string): Promise<string | null> {
    if (isSrcdocUrl(url)) return (this.#srcdoc ??= this.#access.readSrcdoc?.()) ?? null;
    const resource = mayLoad(url, url) ? await this.#resource(url).catch(() => null) : null;
    return resource?.text ?? null;
  }

  /** The URLs of the scripts and other source files that the page has loaded by now, the latest last. */
  list(): Promise<string[]> {
    const ask = async (): Promise<string[]> => {
      const urls = await this.#access.list?.().catch(() => []);
      return [...new Set(urls)].filter((url) => /^https?:|^file:/.test(url) && isSourceUrl(url)).slice(-MOST_LISTED);
    };
    return (this.#listed ??= ask());
  }

  /**
   * Forgets what may have changed under its URL by `time`, when something new went wrong. A page can fetch a shader again,
   * and a hot update of webpack's keeps its modules' names. Other scripts get a new URL.
   */
  refreshFor(time: number): void {
    if (time <= this.#freshSince) return;
    this.#freshSince = Math.max(time, Date.now());
    this.#listed = undefined;
    this.#originals.clear();
    for (const cache of [this.#scripts, this.#resources]) {
      for (const url of cache.keys()) if (isEvalUrl(url) || isShaderUrl(url)) cache.delete(url);
    }
  }

  /** The modules that a webpack bundle evaluates, by their URLs. */
  evalModulesOf(bundle: Script): Map<string, Resource> {
    return cached(this.#modules, bundle, () => evalModulesIn(bundle.text ?? ''));
  }

  /** The text of a file that the script `scriptUrl` was made from; null when it cannot be had. */
  original(url: string, scriptUrl: string): Promise<string | null> {
    return cached(this.#originals, `${scriptUrl}\n${url}`, async () => {
      const { map, bundle = scriptUrl } = await this.get(scriptUrl);
      const embedded = map && sourceContentFor(map, url);
      if (typeof embedded === 'string') return embedded;
      const path = projectPathOf(url);
      const served =
        path !== null && URL.canParse(bundle) && /^https?:/.test(bundle) ? new URL(`/${path}`, bundle).href : url;
      // Under the script's own URL the server gives the generated text, whose lines would mislead.
      if (served === bundle || !mayLoad(served, bundle) || (path !== null && !isSourceUrl(path))) return null;
      try {
        const { text } = await this.#load(served);
        // A single-page app's server answers every unknown path with its index.html.
        return /^\s*<!doctype html/i.test(text) && !/\.html?$/.test(fileName(url)) ? null : text;
      } catch {
        return null;
      }
    });
  }

  /** Like `original`, but it may come from the disk. Use it only to find a text that the page has itself. */
  async originalOrLocal(url: string, scriptUrl: string): Promise<string | null> {
    return (await this.local(url)) ?? this.original(url, scriptUrl);
  }

  /** The project's own file behind a URL, where there is a disk to read. The same caution holds. */
  local(url: string): Promise<string | null> {
    const isReadable = isSourceUrl(url) || withoutQuery(url).endsWith('/');
    return cached(this.#originals, url, () => Promise.resolve((isReadable && this.#access.readLocal?.(url)) || null));
  }

  #resource(url: string): Promise<Resource> {
    return cached(this.#resources, url, () => this.#load(url));
  }

  async #script(url: string): Promise<Script> {
    const srcdoc = isSrcdocUrl(url) ? await this.text(url) : null;
    if (srcdoc !== null) return readScript(url, { text: srcdoc }, this.#load);
    const load: Loader = (each) => (each === url ? this.#resource(url) : this.#load(each));
    return loadScript(url, load, this.#access.alwaysSeekMap);
  }

  /** After a hot update two bundles have the module, and the later one's runs. */
  async #evalModule(url: string): Promise<Script> {
    const known = [...this.#scripts.keys()].filter((each) => !isEvalUrl(each));
    const listed = (await this.list()).filter((each) => /\.[cm]?js$/.test(fileName(each)));
    for (const bundle of new Set([...listed.reverse(), ...known])) {
      if (!(await this.text(bundle))?.includes('sourceURL=')) continue;
      const module = this.evalModulesOf(await this.get(bundle)).get(url);
      if (module) return { ...(await readScript(url, module, this.#load)), bundle };
    }
    return { text: null, lines: null, map: null, failure: `The bundle that holds ${fileName(url)} was not found` };
  }
}

import { AnyMap, decodedMappings, type SectionedSourceMapInput, type TraceMap } from '@jridgewell/trace-mapping';
import { clip } from '../clip';
import { splitLines } from '../excerpt';
import { fileName } from '../names';
import { looksBuilt } from './built-code';
import { fitsScript, hiddenMapUrl } from './hidden-map';

export interface Resource {
  text: string;
  /** The `SourceMap` or `X-SourceMap` response header. */
  sourceMapHeader?: string | null;
  /** The final URL, after redirects. */
  url?: string;
}

/**
 * Reads an http(s), blob or file URL, and rejects with the reason when it cannot. The page chooses these URLs, so a
 * loader must have no more rights than the page.
 */
export type Loader = (url: string) => Promise<Resource>;

export interface Script {
  /** Both are null when it could not be read, and for Wasm. */
  text: string | null;
  lines: string[] | null;
  map: TraceMap | null;
  /** Why there is no map, though there may have been one. */
  failure: string | null;
  /** The script does not name its map, which was found beside it. */
  isMapHidden?: true;
  /** It is bundled or minified, and no map is named or beside it. */
  lacksMap?: true;
  /** For a module that webpack evaluates: the URL of the script that holds it. */
  bundle?: string;
}

/** An index map is flattened into one array entry a line, so a forged offset could exhaust the memory. */
const LAST_SECTION_LINE = 5_000_000;

/** A script from the web may name only web URLs. Only a local file may name another local file. */
export function mayLoad(url: string, namedBy: string): boolean {
  return /^(https?|blob):/i.test(url) || (/^file:/i.test(url) && /^file:/i.test(namedBy));
}

/** A hidden map is looked for beside a script that looks built, or with `alwaysSeekMap` beside any. */
export async function loadScript(url: string, load: Loader, alwaysSeekMap = false): Promise<Script> {
  if (!mayLoad(url, url)) return { text: null, lines: null, map: null, failure: null };
  let resource: Resource;
  try {
    resource = await load(url);
  } catch (error) {
    return { text: null, lines: null, map: null, failure: `${fileName(url)} could not be read (${reason(error)})` };
  }
  const script = await readScript(url, resource, load);
  const { text, lines, map, failure } = script;
  if (text === null || lines === null || map || failure !== null) return script;

  const isBuilt = looksBuilt(text, lines);
  const finalUrl = resource.url || url;
  const hidden = isBuilt || alwaysSeekMap ? await loadHiddenMap(finalUrl, load) : null;
  if (!hidden) return isBuilt ? { ...script, lacksMap: true } : script;
  if (fitsScript(hidden, finalUrl, lines)) return { ...script, map: hidden, isMapHidden: true };
  return { ...script, failure: `The source map beside ${fileName(url)} does not fit it, and may be of another build` };
}

async function loadHiddenMap(scriptUrl: string, load: Loader): Promise<TraceMap | null> {
  const mapUrl = hiddenMapUrl(scriptUrl);
  if (mapUrl === null) return null;
  try {
    const { text, url } = await loadMap(mapUrl, scriptUrl, load);
    return parseMap(text, url);
  } catch {
    // Nothing promised a map here. A single-page app's server answers with its index.html, which is no map either.
    return null;
  }
}

/** `load` is for its map. */
export async function readScript(url: string, resource: Resource, load: Loader): Promise<Script> {
  const text = resource.text.startsWith('\0asm') ? null : resource.text;
  const lines = text === null ? null : splitLines(text);
  const reference = resource.sourceMapHeader || (lines ? mapComment(lines) : mapSection(resource.text));
  if (!reference) return { text, lines, map: null, failure: null };

  const failed = (what: string, error: unknown): Script => ({
    text,
    lines,
    map: null,
    failure: `The source map of ${fileName(url)} ${what} (${reason(error)})`,
  });
  let source: Required<Pick<Resource, 'text' | 'url'>>;
  try {
    source = await loadMap(reference, resource.url || url, load);
  } catch (error) {
    return failed('could not be loaded', error);
  }
  try {
    return { text, lines, map: parseMap(source.text, source.url), failure: null };
  } catch (error) {
    return failed('is broken', error);
  }
}

/**
 * Finds the sourceMappingURL comment. Only comments may follow it, since further up the same words can be in a string.
 */
function mapComment(lines: readonly string[]): string | undefined {
  for (let index = lines.length - 1; index >= 0; index--) {
    const line = (lines[index] ?? '').trim();
    const at = line.lastIndexOf('sourceMappingURL=');
    if (at >= 0 && /\/[/*][#@]\s*$/.test(line.slice(Math.max(0, at - 8), at))) {
      return /^sourceMappingURL=([^\s'"`]+?)\s*(?:\*\/)?$/.exec(line.slice(at))?.[1];
    }
    if (line !== '' && !line.startsWith('//') && !line.startsWith('/*')) return undefined;
  }
  return undefined;
}

/** Wasm's custom section, read as UTF-8: its name, the URL's length in one or two bytes, and the URL. */
function mapSection(text: string): string | undefined {
  const name = '\x10sourceMappingURL';
  const at = text.lastIndexOf(name);
  return at < 0 ? undefined : /^\ufffd?[^]([!-~]+)/.exec(text.slice(at + name.length))?.[1];
}

async function loadMap(reference: string, scriptUrl: string, load: Loader): Promise<{ text: string; url: string }> {
  if (/^data:/i.test(reference)) return { text: decodeDataUrl(reference), url: scriptUrl };
  const { href } = new URL(reference, scriptUrl);
  if (!mayLoad(href, scriptUrl)) throw new Error(`the page has no right to read ${href}`);
  const { text, url } = await load(href);
  return { text, url: url || href };
}

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const body = decodeURIComponent(url.slice(comma + 1));
  if (!/;base64$/i.test(url.slice(0, comma))) return body;
  const binary = atob(body);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new TextDecoder().decode(bytes);
}

function parseMap(text: string, url: string): TraceMap {
  let json: unknown;
  try {
    // Servers may put `)]}'` on the first line, against script inclusion.
    json = JSON.parse(text.replace(/^\ufeff?(\)\]\}'.*)?/, ''));
  } catch {
    throw new Error('it is not JSON');
  }
  checkShape(json, 0);
  const map = new AnyMap(json as SectionedSourceMapInput, url);
  // Decoding is lazy. Force it here, so that a broken map throws where that is handled, and not at the first look-up.
  decodedMappings(map);
  return map;
}

function checkShape(json: unknown, line: number): void {
  const { sections, sources, mappings, ignoreList, x_google_ignoreList } = Object(json) as Record<string, unknown>;
  if (sections === undefined) {
    if (!Array.isArray(sources) || typeof mappings !== 'string') throw new Error('it has no sources or mappings');
    if (/[^A-Za-z\d+/,;]/.test(mappings)) throw new Error('its mappings are not Base64 VLQ');
    if (!Array.isArray(ignoreList || x_google_ignoreList || [])) throw new Error('its ignore list is not a list');
    return;
  }
  if (!Array.isArray(sections)) throw new Error('its sections are not a list');
  for (const section of sections as { offset?: { line?: number }; map?: unknown }[]) {
    const start = line + Number(section?.offset?.line);
    if (!(start >= line && start <= LAST_SECTION_LINE)) throw new Error('a section has no valid offset');
    checkShape(section.map, start);
  }
}

function reason(error: unknown): string {
  return clip(error instanceof Error ? error.message : String(error), 200);
}

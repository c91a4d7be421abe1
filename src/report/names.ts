/** How objects, values, calls and locations read, in the panel, the terminal and Markdown alike. */
import { clip } from './clip';
import { isDependency } from './dependency';
import { typeName } from './type-name';
import type { Argument, GpuObject, Location, Problem, SourceKind, Value } from './types';

export type FindObject = (id: string) => GpuObject | undefined;

/** A run of text. With `object` it names that GpuObject, and a view can make it a link. */
export interface Part {
  text: string;
  object?: string;
}

/** To the reader a frame is always a rendered one, so a nested document is an iframe. */
export const SOURCE_NAMES: Record<SourceKind, string> = {
  page: 'page',
  frame: 'iframe',
  worker: 'worker',
  'shared-worker': 'shared worker',
  'service-worker': 'service worker',
};

const SHOWN_LABEL = 80;
const SHOWN_STRING = 200;
const SHOWN_FILE = 80;
const SHOWN_DEPTH = 12;

export function joinParts(parts: Part[]): string {
  return parts.map((part) => part.text).join('');
}

export function firstLine(message: string): string {
  return /\S[^\r\n]*/.exec(message)?.[0].trimEnd() ?? '';
}

/** `GPURenderPassEncoder.draw` gives `draw`. */
export function methodName(call: string): string {
  return call.slice(call.lastIndexOf('.') + 1);
}

export function quoteLabel(label: string): string {
  return JSON.stringify(clip(label, SHOWN_LABEL));
}

/** For a problem that stands for several objects, their first `most` labels: `"a", "b" and 3 more`. Otherwise empty. */
export function formatFoldedLabels({ labels = [], moreLabels }: Problem, most = Infinity): string {
  if (labels.length === 0) return '';
  const shown = labels.slice(0, most);
  const rest = labels.length - shown.length;
  const more = moreLabels ? ` and ${rest > 0 ? `over ${rest} ` : ''}more` : rest > 0 ? ` and ${rest} more` : '';
  return shown.map(quoteLabel).join(', ') + more;
}

/** `buffer "mesh3.indices"`, or for an object without a label `Buffer #12, mesh.js:41`. */
export function nameObject(object: GpuObject | undefined): string {
  if (!object) return 'an unknown object';
  if (object.label) return `${typeName(object.type)} ${quoteLabel(object.label)}`;
  return object.created ? `${object.name}, ${shortLocation(object.created)}` : object.name;
}

/** As `nameObject`, but without the creation line, whose comma would read as a separator in a list. */
export function briefName(object: GpuObject | undefined): string {
  return object && !object.label ? object.name : nameObject(object);
}

export const withoutQuery = (url: string): string => url.replace(/[?#].*/s, '');

/** The last segment of a URL's path, or its host for a site's root. */
export function fileName(url: string): string {
  if (url.startsWith('data:')) return 'data:…';
  const segments = withoutQuery(url).split(/[/\\]/);
  const name = segments.findLast(Boolean) ?? url;
  try {
    return clip(decodeURIComponent(name), SHOWN_FILE);
  } catch {
    return clip(name, SHOWN_FILE);
  }
}

/** `mesh.js:41` */
export function shortLocation(location: Location): string {
  return `${fileName(location.url)}:${location.line}`;
}

/** `https://example.com/mesh.js:41:7` */
export function fullLocation(location: Location): string {
  return `${location.url}:${location.line}:${location.column}`;
}

export function isOwnFrame(frame: Location): boolean {
  return !frame.ignored && !isDependency(frame.url);
}

export function samePlace(a: Location, b: Location): boolean {
  return a.url === b.url && a.line === b.line && a.column === b.column;
}

/** What to add to a location that might mislead, such as ` (generated)`. */
export function caveatOf({ async, unmapped, generated }: Location): string {
  const words = [...(async ? ['async parent'] : []), ...(unmapped ? [generated ? 'estimated' : 'generated'] : [])];
  return words.length > 0 ? ` (${words.join(', ')})` : '';
}

/** The user's own frames. A bundler's glue code is none: it lies beneath the top, in a gap of a map that works. */
export function ownFrames(stack: readonly Location[]): Location[] {
  const isGlue = ({ unmapped, generated, url }: Location, at: number): boolean =>
    at > 0 && !!unmapped && !generated && stack.some((other) => other.generated?.url === url);
  return stack.filter((frame, at) => isOwnFrame(frame) && !isGlue(frame, at));
}

/** The first frame of the user's own, unless that has only scheduled the code which made the call. */
export function userFrame(stack: readonly Location[]): Location | null {
  return ownFrames(stack).find((frame) => frame.async !== 'scheduled') ?? null;
}

/** The line to lead with, for a Problem, a Related or a Pause: the user's own if there is one, else the call's. */
export function leadLocation(call: {
  location: Location | null;
  stack?: readonly Location[];
  lead?: Location;
}): Location | null {
  return call.lead ?? callLocation(call);
}

/** The user's own line that led to this very call, or else the call's. */
export function callLocation(call: { location: Location | null; stack?: readonly Location[] }): Location | null {
  return userFrame(call.stack ?? []) ?? call.location;
}

/** A value on one line, in JavaScript's notation. */
export function valueParts(value: Value, find: FindObject, depth = 0): Part[] {
  if (typeof value === 'string') return [{ text: JSON.stringify(clip(value, SHOWN_STRING)) }];
  if (value === null || typeof value !== 'object') return [{ text: String(value) }];
  if (depth > SHOWN_DEPTH) return [{ text: '…' }];
  const inner = (item: Value): Part[] => valueParts(item, find, depth + 1);
  if (Array.isArray(value)) return list('[', value.map(inner), ']');
  if ('$object' in value && typeof value.$object === 'string') {
    return [{ text: briefName(find(value.$object)), object: value.$object }];
  }
  if ('$text' in value && typeof value.$text === 'string') return [{ text: clip(value.$text, SHOWN_STRING) }];
  const members = Object.entries(value).map(([key, item]) => [{ text: `${memberName(key)}: ` }, ...inner(item)]);
  return members.length > 0 ? list('{ ', members, ' }') : [{ text: '{}' }];
}

export function formatValue(value: Value, find: FindObject): string {
  return joinParts(valueParts(value, find));
}

export function callParts(call: string, args: readonly Argument[], find: FindObject): Part[] {
  const values = args.map(({ value }) => valueParts(value, find));
  return list(`${methodName(call)}(`, values, ')');
}

/** `setIndexBuffer(buffer "mesh3.indices", "uint16")` */
export function formatCall(call: string, args: readonly Argument[], find: FindObject): string {
  return joinParts(callParts(call, args, find));
}

function memberName(key: string): string {
  return /^[A-Za-z_$][\w$]{0,79}$/.test(key) ? key : quoteLabel(key);
}

function list(open: string, items: Part[][], close: string): Part[] {
  const separated = items.flatMap((item, index) => (index > 0 ? [{ text: ', ' }, ...item] : item));
  return [{ text: open }, ...separated, { text: close }];
}

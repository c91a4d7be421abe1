/** What to try, where the way that a page was built or served is in the way of its check. */
import { lookupIn, groupByRoot } from '../../report/chain';
import { fileName, isOwnFrame, leadLocation } from '../../report/names';
import type { SourceMapper } from '../../report/source-maps';
import { safeLine } from '../../report/text';
import type { Location, Report } from '../../report/types';
import type { Target } from '../common/targets';
import type { Uncaught } from './uncaught';

/** A run gives one hint on each topic, however many pages it has. */
export type Hints = Partial<Record<'source-map' | 'isolation' | 'base' | 'experimental', string>>;

const NEEDS_ISOLATION =
  /SharedArrayBuffer|crossOriginIsolated|cross.origin.isolat|Cross-Origin-Opener-Policy|shared WebAssembly\.Memory/i;
const EXPERIMENTAL =
  /chromium[-_](experimental|disable|print)|writeTimestamp|multiDraw\w*Indirect|ResourceTable|language feature.* not allowed/;
/** Where the browser only offers a name, which the page has not used. */
const SUGGESTIONS = /\bor '[^']*'|(Possible values|Did you mean).*/g;

/** The built scripts without a source map, in which the lines to be printed lie. By the id of the problem, or `uncaught`. */
export async function builtWithoutMap(
  report: Report,
  { errors }: Uncaught,
  mapper: SourceMapper,
): Promise<Map<string, string>> {
  const roots = [...groupByRoot(report.problems, lookupIn(report)).keys()].filter(
    ({ severity }) => severity !== 'info',
  );
  const leads: [string, Location | null][] = [
    ...roots.map((problem): [string, Location | null] => [problem.id, leadLocation(problem)]),
    ...errors.map(({ stack }): [string, Location | null] => ['uncaught', leadLocation({ location: null, stack })]),
  ];
  const scripts = new Map<string, string>();
  for (const [id, lead] of leads) {
    // A map that is named but fails has a note of its own.
    if (!lead || lead.generated || lead.unmapped || !isOwnFrame(lead) || !/^https?:/.test(lead.url)) continue;
    if ((await mapper.scripts.get(lead.url)).lacksMap) scripts.set(id, lead.url);
  }
  return scripts;
}

/** `report` is without what was ignored, which needs no better line. */
export function sourceMapHint(scripts: ReadonlyMap<string, string>, report: Report): Hints {
  const url = [...report.problems.map(({ id }) => id), 'uncaught'].map((id) => scripts.get(id)).find(Boolean);
  if (url === undefined) return {};
  return {
    'source-map': `${safeLine(fileName(url))} has no source map, so its lines are those of the build. For your own, set build.sourcemap: true in Vite, or devtool: 'source-map' in webpack. Hidden maps work too.`,
  };
}

/** `complaints` are the page's exceptions and what else went wrong in it. */
export async function isolationHint(
  complaints: string[],
  { served }: Target,
  isIsolated: () => Promise<boolean | null>,
): Promise<Hints> {
  if (!complaints.some((text) => NEEDS_ISOLATION.test(text)) || (await isIsolated()) !== false) return {};
  const remedy = served
    ? 'Add --cross-origin-isolated.'
    : 'Its server must send Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp.';
  return { isolation: `The page is not cross-origin isolated, so it has no SharedArrayBuffer. ${remedy}` };
}

/** `missing` are the URLs that gave 404. */
export function baseHint(missing: readonly string[], { served }: Target): Hints {
  const base = missing.map((url) => served?.otherBaseFor(url)).find(Boolean);
  if (base === undefined) return {};
  return { base: safeLine(`The page asked under ${base} for a file that is in its folder. Try --base ${base}`) };
}

export function experimentalHint(complaints: string[]): Hints {
  if (!complaints.some((text) => EXPERIMENTAL.test(text.replace(SUGGESTIONS, '')))) return {};
  return {
    experimental:
      "The page seems to use an experimental part of WebGPU. Those are off, as in your users' Chrome; --experimental turns them on.",
  };
}

/**
 * The page's uncaught exceptions as `check` reports them: source-mapped, and linked to the problems that they repeat.
 */
import type { PageError } from '../../node/recording/page-errors';
import type { EngineMarker } from '../../report/engines';
import { callLocation, firstLine, leadLocation, methodName } from '../../report/names';
import type { Excerpt, SourceMapper } from '../../report/source-maps';
import { linesOf, plural, safeLine, TextLayout, type TextOptions } from '../../report/text';
import type { Location, Problem, Report } from '../../report/types';

export interface UncaughtError extends PageError {
  /** The source at the user's own topmost frame. */
  excerpt: Excerpt | null;
}

export interface Uncaught {
  errors: UncaughtError[];
  /** How many occurrences are not in `errors`. */
  omitted: number;
}

export const NOTHING_UNCAUGHT: Uncaught = { errors: [], omitted: 0 };

const SHOWN = 10;

export const hasThrown = ({ errors, omitted }: Uncaught): boolean => errors.length + omitted > 0;

const leadOf = ({ stack }: PageError): Location | null => leadLocation({ location: stack[0] ?? null, stack });

/** Source-maps the first few exceptions, and only counts the rest. */
export async function mapUncaught(
  { errors, omitted }: { errors: PageError[]; omitted: number },
  mapper: SourceMapper,
  engines: EngineMarker,
): Promise<Uncaught> {
  const shown = errors.slice(0, SHOWN).map(async (error) => {
    const mapped = { ...error, stack: (await mapper.mapStack(error.stack)).map(engines.markLocation) };
    const lead = leadOf(mapped);
    return { ...mapped, excerpt: lead && (await mapper.excerpt(lead, 0)) };
  });
  const rest = errors.slice(SHOWN).reduce((sum, { count }) => sum + count, 0);
  return { errors: await Promise.all(shown), omitted: omitted + rest };
}

/** The recorded problem that is this very exception: a WebGPU call threw or rejected, and the page let it through. */
export function problemBehind(error: PageError, { problems }: Report): Problem | undefined {
  const [top] = error.stack;
  const alike = problems.filter(
    ({ errorName, message }) =>
      errorName !== undefined && firstLine(error.text) === firstLine(`${errorName}: ${message}`),
  );
  const here = alike.find(({ location }) => top && location?.url === top.url && location.line === top.line);
  // A rejection is reported where it was awaited, which need not be the line of the call.
  return here ?? (alike.length === 1 && alike[0]?.kind === 'rejection' ? alike[0] : undefined);
}

/** A block of lines for each exception, of which the first is the headline. */
export function formatUncaught({ errors, omitted }: Uncaught, report: Report, options: TextOptions): string[] {
  const layout = new TextLayout(options);
  const blocks = errors.map((error) => {
    const problem = problemBehind(error, report);
    return problem ? mention(problem, error, layout) : describe(error, layout);
  });
  return omitted > 0 ? [...blocks, `The page threw ${plural(omitted, 'more exception')}, not shown.`] : blocks;
}

/** The problem is printed in full, so this adds only that nothing caught it. */
function mention(problem: Problem, { count }: PageError, layout: TextLayout): string {
  const lead = callLocation(problem);
  const call = `${methodName(problem.call ?? 'a WebGPU call')}${lead ? ` at ${layout.place(lead)}` : ''}`;
  const often = count > 1 ? ` (${plural(count, 'time')})` : '';
  return safeLine(`The page did not catch the ${problem.errorName} from ${call}${often}, which is among its problems.`);
}

function describe(error: UncaughtError, layout: TextLayout): string {
  const { text, stack, count, excerpt } = error;
  const [top] = stack;
  const lead = leadOf(error);
  const [title = '(no message)', ...rest] = linesOf(text);
  return [
    `The page threw: ${safeLine(title)}`,
    ...layout.field('message', rest),
    ...layout.field('at', lead ? [layout.placeWithCaveat(lead)] : []),
    ...(excerpt ? layout.quote(excerpt, 1, String) : []),
    ...layout.field('inside', top && top !== lead ? [layout.place(top)] : []),
    ...layout.field('count', count > 1 ? [plural(count, 'time')] : []),
  ].join('\n');
}

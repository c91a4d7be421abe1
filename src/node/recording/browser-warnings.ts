/** Turns the WebGPU warnings in the browser's console, which no script in the page can see, into problems. */
import { LIMITS } from '../../report/limits';
import { firstLine } from '../../report/names';
import type { Problem, Report } from '../../report/types';

export interface BrowserWarning {
  text: string;
  /** The document that it was printed for. */
  url?: string;
  /** The id of the Source that last sent an update from the same page or worker. */
  source?: string;
  /** It is an uncaptured error. If the recorder has not seen it, it comes from a worker or frame without a recorder. */
  uncaptured?: boolean;
}

/**
 * Warnings to skip, which Chromium logs in the same category as WebGPU's. The last three say only that it has stopped
 * printing warnings, or repeat a failed request that is recorded already.
 */
const NOT_WEBGPU =
  /WebGL|^GL_|GL Driver|OpenGL|^Canvas2D|^Error: <\w+>|viewport|too many warnings|No available adapters|Device failed at creation/i;

/**
 * Notices on what the browser itself lacks or does differently, such as Firefox's that it has no compatibility mode yet.
 * The page has done nothing wrong, and gets what the specification allows.
 */
const ABOUT_THE_BROWSER =
  /not yet (supported|implemented)|currently ignored|for updates on its development|WebGPU is (experimental|disabled|blocked)|WebGPU has been disabled|WebGPU context provider|WebGPU: disabling /i;

/** Labels are left out first, since they may hold any words. An uncaptured error counts whatever it says. */
function isAboutThePage({ text, uncaptured }: BrowserWarning): boolean {
  if (NOT_WEBGPU.test(firstLine(text).replace(/"[^]*"/, ''))) return false;
  return uncaptured === true || !ABOUT_THE_BROWSER.test(firstLine(text).replace(/"+[^"]*"+/g, ''));
}

/** Masks labels and numbers, so that repeats of one message compare equal. */
const masked = (message: string): string => firstLine(message).replace(/"[^]*"|\d+/g, '#');

export function withBrowserWarnings(report: Report, warnings: readonly BrowserWarning[]): Report {
  const errors = new Set(report.problems.map(({ message }) => masked(message)));
  const compiled = report.shaders.flatMap(({ messages }) => messages.map(({ message }) => firstLine(message)));
  const isKnown = (text: string): boolean =>
    errors.has(masked(text)) || compiled.some((message) => message !== '' && text.includes(message));

  const added = new Map<string, Problem>();
  for (const warning of warnings) {
    const { text, url } = warning;
    const source = report.sources.findLast((each) => each.url === url)?.id ?? warning.source ?? report.sources[0]?.id;
    if (source === undefined || !isAboutThePage(warning) || isKnown(text)) continue;
    const key = `${source} ${masked(text)}`;
    const problem = added.get(key) ?? asProblem(`${source}:console-${added.size + 1}`, source, warning);
    problem.count++;
    added.set(key, problem);
  }
  return { ...report, problems: [...report.problems, ...added.values()] };
}

function asProblem(id: string, source: string, { text, uncaptured }: BrowserWarning): Problem {
  return {
    id,
    kind: 'validation',
    severity: uncaptured ? 'error' : 'warning',
    message: text.slice(0, LIMITS.message),
    count: 0,
    call: null,
    location: null,
    stack: [],
    debugGroups: [],
    scope: null,
    causedBy: null,
    related: [],
    source,
    device: null,
    args: [],
    objects: [],
    invalidObject: null,
    delivered: 0,
    time: Date.now(),
    frame: 0,
    lastFrame: 0,
    notes: [{ code: 'not-placed', text: 'The browser printed this in its console, where it names no line.' }],
    signature: `console ${masked(text).slice(0, 100)}`,
    occurrence: null,
  };
}

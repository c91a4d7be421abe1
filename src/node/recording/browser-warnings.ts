/** The warnings that a browser prints about WebGPU, which no page can see, as problems. */
import { LIMITS } from '../../report/limits';
import { firstLine } from '../../report/names';
import type { Problem, Report } from '../../report/types';

export interface BrowserWarning {
  text: string;
  /** The document that it was printed for, and the Source of the latest update from the same target. */
  url?: string;
  source?: string;
  /** An uncaptured error. One that the recorder has not seen comes from where it does not run. */
  uncaptured?: boolean;
}

/** Chromium files these with WebGPU's. The last three say that it has stopped printing, or repeat a failed request. */
const NOT_WEBGPU =
  /WebGL|^GL_|GL Driver|OpenGL|^Canvas2D|^Error: <\w+>|viewport|too many warnings|No available adapters|Device failed at creation/i;

/** Repeats differ in labels and numbers. */
const shape = (message: string): string => firstLine(message).replace(/"[^]*"|\d+/g, '#');

export function withBrowserWarnings(report: Report, warnings: readonly BrowserWarning[]): Report {
  const errors = new Set(report.problems.map(({ message }) => shape(message)));
  const compiled = report.shaders.flatMap(({ messages }) => messages.map(({ message }) => firstLine(message)));
  const isKnown = (text: string): boolean =>
    errors.has(shape(text)) || compiled.some((message) => message !== '' && text.includes(message));

  const added = new Map<string, Problem>();
  for (const warning of warnings) {
    const { text, url } = warning;
    const source = report.sources.findLast((each) => each.url === url)?.id ?? warning.source ?? report.sources[0]?.id;
    if (source === undefined || NOT_WEBGPU.test(firstLine(text).replace(/"[^]*"/, '')) || isKnown(text)) continue;
    const key = `${source} ${shape(text)}`;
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
    signature: `console ${shape(text).slice(0, 100)}`,
    occurrence: null,
  };
}

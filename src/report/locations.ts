/** Visits every location in a report. */
import type { Examination, Location, Problem, Report, Source } from './types';

export type Change = (location: Location) => Location;

function changeCall<T extends { location: Location | null; stack?: Location[] }>(call: T, change: Change): T {
  const location = call.location && change(call.location);
  return { ...call, location, ...(call.stack && { stack: call.stack.map((frame) => change(frame)) }) };
}

/** A copy, in which `lead` is left as it was. */
export function changeProblemLocations(problem: Problem, change: Change): Problem {
  const { command, compilation } = problem;
  const messages = compilation?.messages.map((each) => (each.origin ? { ...each, origin: change(each.origin) } : each));
  return {
    ...changeCall(problem, change),
    related: problem.related.map((related) => changeCall(related, change)),
    ...(command && { command: { ...command, before: command.before.map((call) => changeCall(call, change)) } }),
    ...(compilation && messages && { compilation: { ...compilation, messages } }),
  };
}

export function changeExaminationLocations(examination: Examination, change: Change): Examination {
  return { ...examination, skipped: examination.skipped.map((draws) => changeCall(draws, change)) };
}

function changeSourceLocations(source: Source, change: Change): Source {
  const { pause, examination, firstExamination } = source;
  return {
    ...source,
    pause: pause && changeCall(pause, change),
    ...(examination && { examination: changeExaminationLocations(examination, change) }),
    ...(firstExamination && { firstExamination: changeExaminationLocations(firstExamination, change) }),
  };
}

export function changeLocations(report: Report, change: Change): Report {
  const optional = (location: Location | null): Location | null => location && change(location);
  const withCreated = <T extends { created: Location | null }>(item: T): T => ({
    ...item,
    created: optional(item.created),
  });
  return {
    ...report,
    problems: report.problems.map((problem) => changeProblemLocations(problem, change)),
    devices: report.devices.map(withCreated),
    objects: report.objects.map(withCreated),
    shaders: report.shaders.map((shader) => ({
      ...withCreated(shader),
      stack: shader.stack.map((frame) => change(frame)),
    })),
    scopes: report.scopes.map((scope) => ({
      ...scope,
      pushed: optional(scope.pushed),
      popped: optional(scope.popped),
    })),
    sources: report.sources.map((source) => changeSourceLocations(source, change)),
  };
}

/** The locations that `visit` passes to its argument, in order. */
export function locationsIn(visit: (change: Change) => unknown): Location[] {
  const locations: Location[] = [];
  visit((location) => locations[locations.push(location) - 1]!);
  return locations;
}

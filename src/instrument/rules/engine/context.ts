import { isDependency } from '../../../report/dependency';
import { LIMITS } from '../../../report/limits';
import { isAboutErrors, isForCaller } from '../../../report/rules';
import type { AdviceRule, Problem } from '../../../report/types';
import { mayLackCapabilities, missingCapabilities } from '../../diagnose/missing-capabilities';
import type { Call } from '../../model/call';
import { failureOf, type Failure } from '../../model/failure';
import type { Model } from '../../model/model';
import { CommandCall } from '../../model/passes';
import { Math, Object } from '../../platform/builtins';
import { afterTask } from '../../platform/clock';
import { fencedAsync } from '../../platform/faults';
import { locationOf } from '../../platform/trace';
import type { Problems } from '../../problems/problems';
import type { Entries } from '../../problems/record/entries';
import { FrameAdvice } from './frame-advice';
import type { Inspection } from './inspection';
import type { Advice, ReportedAdvice, RuleContext } from './rule';

/**
 * This goes by the URL that the browser saw. Readers of the report decide again once a source map has moved the line.
 */
function isDependencys(call: Call, rule: AdviceRule): boolean {
  const location = locationOf(call.trace);
  return location ? isDependency(location.url) : isAboutErrors(rule);
}

function toFailure(rule: AdviceRule, advice: Advice, model: Model): Failure {
  const { call, message, fix, snippet, severity = 'warning', about, links = [] } = advice;
  const failure = failureOf('advice', message, call, about?.failure.device ?? model.devices.of(call.target));
  failure.severity = isForCaller(rule) && isDependencys(call, rule) ? 'info' : severity;
  failure.links = links;
  failure.time = Math.max(call.time, about?.failure.time ?? 0);
  if (call instanceof CommandCall) failure.place = call.place;
  // Folding masks quoted text, which would make one problem of two pieces of advice that differ only in a quoted name.
  failure.distinction = message.replace(/\d+/g, '');
  failure.details = { advice: { rule, fix, problems: about ? [about.problem.id] : [], ...(snippet && { snippet }) } };
  if (isAboutErrors(rule)) return failure;

  const { topic = '', declarations, layout, pause = {} } = advice;
  Object.assign(failure, { gist: `${rule} ${severity} ${topic}`, declarations, accepted: pause });
  if (layout) Object.defineProperty(failure.details, 'layout', { enumerable: true, get: layout });
  return failure;
}

/** The context of one rule. */
export function createContext(
  rule: AdviceRule,
  model: Model,
  entries: Entries,
  problems: Problems,
  inspection: Inspection,
): RuleContext {
  const step = `rule ${rule}`;
  const { store } = entries;
  const { rows } = problems;
  const isInRecord = ({ id }: Problem): boolean => store.record.problems.has(id);
  let background: Promise<unknown> | undefined;

  const ofFrames = new FrameAdvice(step, inspection, (failure) => {
    if (!model.settings().disabledAdvice.includes(rule)) problems.recordFailure(failure);
  });
  let clears = 0;

  function report(advice: Advice): ReportedAdvice {
    const failure = toFailure(rule, advice, model);
    if (clears !== store.clears) ofFrames.forget();
    clears = store.clears;
    if (!isAboutErrors(rule)) ofFrames.add(failure, advice.unless);
    else if (!advice.about || isInRecord(advice.about.problem)) problems.recordFailure(failure);
    const update = (change: (own: Problem) => void): void =>
      rows.whenCounted(failure, (row) => {
        if (!row || !rows.isInRecord(row)) return;
        change(row.problem);
        store.put('problems', row.problem);
      });
    const { unless, onceCured } = advice;
    if (unless && onceCured) {
      const soften = (): true => (update((own) => Object.assign(own, { message: onceCured, severity: 'info' })), true);
      // A row shows its first occurrence, so only that one's cure changes what is true of it.
      update(({ count }) => count === 1 && inspection.grace.keepWatching(() => unless() && soften()));
    }
    return {
      setMessage: (message) => update((own) => (own.message = message)),
      addProblem: (role, { id, call, location, stack }) =>
        update(({ advice: details, related }) => {
          if (details!.problems.includes(id) || related.length >= LIMITS.related) return;
          details!.problems.push(id);
          if (call) related.push({ role, call, location, stack });
        }),
    };
  }

  return {
    report,
    addRelated({ failure, problem }, links) {
      if (isInRecord(problem)) rows.addRelated(rows.rowOf(failure)!, links);
    },
    afterTask: (work) => afterTask(step, work),
    inBackground(work) {
      const earlier = background;
      background = fencedAsync(step, async () => {
        await earlier;
        await work();
      });
      model.pending.expect(background);
    },
    now: model.clock.now,
    programOf: (pipeline) => inspection.programs.of(pipeline),
    encodedAt: (command) => (command instanceof CommandCall ? inspection.times.timeOf(command) : NaN),
    wasAlwaysRecorded: ({ created }) => created !== null && created.time > inspection.recordedSince,
    wasAlwaysInspected: ({ created }) => created !== null && created.time > inspection.inspectedSince,
    inspectSoon: () => inspection.sampler.noteChange(),
    methods: model.methods.all,
    entryOf: (scope) => entries.scopes.entryOf(scope),
    mayLackCapabilities,
    missingCapabilities: (failure) => missingCapabilities(failure, model.methods),
  };
}

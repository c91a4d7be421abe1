/**
 * The recorder's layers without its wrappers, on a clock that a test moves by hand. A test makes the calls and failures
 * itself.
 */
import { Call } from '../../../../src/instrument/model/call';
import { markRefused } from '../../../../src/instrument/model/failure';
import { Model } from '../../../../src/instrument/model/model';
import { Tracked } from '../../../../src/instrument/model/objects';
import { Trace } from '../../../../src/instrument/platform/trace';
import { Problems } from '../../../../src/instrument/problems/problems';
import { Entries } from '../../../../src/instrument/problems/record/entries';
import { Store } from '../../../../src/instrument/problems/record/store';
import { methodTable } from '../../../../src/instrument/spec/methods';
import { DEFAULT_SETTINGS } from '../../../../src/protocol/messages';
import './inert-webgpu';

export function manualClock() {
  let time = 1_000_000;
  let timers = [];
  const [microtasks, endsOfTask] = [[], []];
  return {
    now: () => time,
    afterDelay: (step, delay, work) => void timers.push({ at: time + delay, work }),
    afterReturn: (step, work) => void microtasks.push(work),
    atEndOfTask: (step, work) => void endsOfTask.push(work),
    runMicrotasks: () => microtasks.splice(0).forEach((work) => work()),
    endTask: () => [...microtasks.splice(0), ...endsOfTask.splice(0)].forEach((work) => work()),
    advance(milliseconds) {
      const end = time + milliseconds;
      for (let next; (next = timers.sort((a, b) => a.at - b.at)[0])?.at <= end; next.work()) {
        timers = timers.slice(1);
        time = next.at;
      }
      time = end;
    },
  };
}

/** The stack of a call on the first of these lines, called from the others. */
const traceAt = (lines) =>
  new Trace({
    stack: ['Error', ...[lines].flat().map((line) => `    at http://app.test/main.js:${line}:1`)].join('\n'),
  });

export async function createParts(changes) {
  const settings = { ...DEFAULT_SETTINGS, ...changes };
  const clock = manualClock();
  const store = new Store(clock);
  const entries = new Entries(store);
  const model = new Model(() => settings, clock, { onNew: (device) => entries.devices.add(device), onLost() {} });
  for (const [type, methods] of Object.entries(methodTable())) {
    for (const [key, spec] of Object.entries(methods)) model.methods.add(type, key, spec);
  }
  // Real stacks would only make the tests of the budget slow.
  const anyTrace = traceAt(1);
  model.budget.traceAnyway = () => anyTrace;
  const adapter = await navigator.gpu.requestAdapter();
  const device = model.devices.add(await adapter.requestDevice(), null, adapter);

  const parts = {
    settings,
    clock,
    store,
    model,
    device,
    problems: new Problems(model, entries, (failure, row) => parts.onCounted?.(failure, row)),
    method: (key) => model.methods.all.find((method) => method.key === key),

    /**
     * A call with its stack at `line`, or without one if that is null. It is made on the device unless `on` is given.
     */
    call(key, line, args = [], on = device.tracked) {
      const method = parts.method(key);
      method.calls++;
      const call = new Call(method, line === null ? null : traceAt(line), on, args);
      if (method.spec.creates) call.result = Object.assign(new Tracked(method.spec.creates, device), { created: call });
      if (call.result) call.result.label = args[0]?.label ?? '';
      if (method.spec.effect === 'destroy') on.note(call);
      return call;
    },

    /** Records that the browser has refused a call. */
    fail(call, message = 'Refused.') {
      const error = Object.assign(new globalThis.GPUValidationError(), { message });
      const failure = markRefused(call, error, device, device.innermostScope);
      parts.problems.recordFailure(failure);
      return failure;
    },

    /** Ends a frame that has lasted `milliseconds`. */
    nextFrame(milliseconds = 16) {
      model.frames.noteSubmit();
      clock.endTask();
      clock.advance(milliseconds);
    },

    /** The record's problems, each as `line ×count`, with `?` for no line and `← line` for its cause. */
    rows() {
      const { problems } = store.record;
      const lineOf = ({ location }) => location?.line ?? '?';
      return [...problems.values()].map(
        (each) => `${lineOf(each)} ×${each.count}${each.causedBy ? ` ← ${lineOf(problems.get(each.causedBy))}` : ''}`,
      );
    },
  };
  return parts;
}

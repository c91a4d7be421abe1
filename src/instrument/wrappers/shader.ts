import { clipExactly } from '../../report/clip';
import { LIMITS } from '../../report/limits';
import type { CompilationMessage } from '../../report/types';
import type { Call } from '../model/call';
import type { Pattern } from '../model/pattern';
import { WeakMap } from '../platform/builtins';
import { fenced } from '../platform/faults';
import { nativesOf } from '../platform/natives';
import { perObject } from '../platform/per-object';
import { orElse } from '../platform/promises';
import { recordCompilation } from '../problems/shader-failures';
import type { Behaviour } from './guard';
import type { Services } from './services';

/** Shorter than a problem's own message, since a shader can have hundreds. */
const MESSAGE_LENGTH = 4_096;

async function messagesOf(module: unknown): Promise<CompilationMessage[]> {
  const asked = nativesOf('GPUShaderModule').getCompilationInfo!.call(module) as Promise<GPUCompilationInfo>;
  const messages = (await orElse(asked, null))?.messages ?? [];
  const copy = ({ type, message, lineNum, linePos, offset, length }: GPUCompilationMessage): CompilationMessage => ({
    type,
    message: clipExactly(message, MESSAGE_LENGTH),
    lineNum,
    linePos,
    offset,
    length,
  });
  return fenced('reading compilation messages', () => messages.slice(0, LIMITS.compilationMessages).map(copy)) ?? [];
}

/** Asks for every module's compilation messages, whether or not the page does, and records them with its verdict. */
export function shader(services: Services): Behaviour {
  const { pending } = services.model;
  const asked = new WeakMap<Call, Promise<CompilationMessage[]>>();
  /** The same text gives the same messages. */
  const messagesFor = perObject<Pattern, { messages?: Promise<CompilationMessage[]> }>(() => ({}));

  function askForMessages(call: Call, module: unknown): Promise<CompilationMessage[]> {
    const messages = messagesOf(module);
    asked.set(call, messages);
    return messages;
  }

  return {
    after({ call, late, routine }, module) {
      const known = routine && call.result?.pattern && messagesFor(call.result.pattern).messages;
      if (known) asked.set(call, known);
      else if (!late) void askForMessages(call, module);
    },
    quickCheck:
      ({ call }, module) =>
      async () =>
        (await askForMessages(call, module)).some(({ type }) => type === 'error'),
    onVerdict({ call }, refusal) {
      const messages = asked.get(call);
      asked.delete(call);
      if (!messages) return void (refusal && services.problems.recordInOrder(refusal));
      if (call.result?.pattern) messagesFor(call.result.pattern).messages ??= messages;
      // Later failures may follow from an invalid module, so they wait for its messages. Nothing waits for a valid
      // one's.
      if (refusal) return pending.inOrder(async () => recordCompilation(services, call, refusal, await messages));
      const recordWhenKnown = async (): Promise<void> => {
        const all = await messages;
        pending.inOrder(() => recordCompilation(services, call, null, all));
      };
      pending.expect(recordWhenKnown());
    },
  };
}

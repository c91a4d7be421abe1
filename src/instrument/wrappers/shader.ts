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
import type { CallContext } from './call-context';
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
  const messagesFor = perObject<Pattern, { messages?: CompilationMessage[] }>(() => ({}));
  const knownMessages = ({ call, routine }: CallContext): CompilationMessage[] | undefined =>
    routine && call.result?.pattern ? messagesFor(call.result.pattern).messages : undefined;

  function askForMessages(call: Call, module: unknown): Promise<CompilationMessage[]> {
    const messages = messagesOf(module);
    asked.set(call, messages);
    return messages;
  }

  return {
    after(context, module) {
      if (!context.late && !knownMessages(context)) void askForMessages(context.call, module);
    },
    quickCheck:
      ({ call, device }, module) =>
      async () => {
        const messages = askForMessages(call, module);
        // If the page has read the messages already, Chromium gives them again only with its next reply from the GPU.
        if (!device!.gone) void device!.inPrivateScopes(() => {});
        return (await messages).some(({ type }) => type === 'error');
      },
    onVerdict(context, refusal) {
      const { call } = context;
      const known = knownMessages(context);
      if (known) return pending.inOrder(() => recordCompilation(services, call, null, known));
      const messages = asked.get(call);
      asked.delete(call);
      if (!messages) return void (refusal && services.problems.recordInOrder(refusal));
      // Later failures may follow from an invalid module, so they wait for its messages. Nothing waits for a valid
      // one's.
      if (refusal) return pending.inOrder(async () => recordCompilation(services, call, refusal, await messages));
      const recordWhenKnown = async (): Promise<void> => {
        const all = await messages;
        if (call.result?.pattern) messagesFor(call.result.pattern).messages = all;
        pending.inOrder(() => recordCompilation(services, call, null, all));
      };
      pending.expect(recordWhenKnown());
    },
  };
}

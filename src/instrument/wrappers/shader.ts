import { LIMITS } from '../../report/limits';
import type { CompilationMessage, Shader } from '../../report/types';
import type { Call } from '../calls/call';
import { framesOf } from '../calls/trace';
import { failureOf, type Failure } from '../explain/failure';
import { mask } from '../explain/mask';
import { nativesOf } from '../natives';
import type { Tracked } from '../objects';
import { expectAnswer, inOrder } from '../pending';
import { clip, idOf, nameOf } from '../record/describe';
import { file } from '../record/problems';
import { store } from '../record/store';
import type { Behaviour } from './guard';

const SEVERITIES = ['error', 'warning', 'info'] as const;
/** Shorter than a problem's own message, since a shader can have hundreds. */
const MESSAGE_LENGTH = 4_096;

const compilations = new WeakMap<Call, Promise<CompilationMessage[]>>();
let codeKept = 0;

export function codeOf(module: Tracked): string {
  const { code } = module.descriptor<GPUShaderModuleDescriptor>();
  return typeof code === 'string' ? code : '';
}

async function messagesOf(module: unknown): Promise<CompilationMessage[]> {
  const info = (await nativesOf('GPUShaderModule').getCompilationInfo!.call(module)) as GPUCompilationInfo;
  return info.messages
    .slice(0, LIMITS.compilationMessages)
    .map(({ type, message, lineNum, linePos, offset, length }) => ({
      type,
      message: clip(message, MESSAGE_LENGTH),
      lineNum,
      linePos,
      offset,
      length,
    }));
}

function recordShader(module: Tracked, messages: CompilationMessage[]): void {
  if (store().record.shaders.has(idOf(module)) || !store().hasRoom('shaders')) return;
  const whole = codeOf(module);
  const code = whole.slice(0, Math.min(LIMITS.shaderCode, LIMITS.allShaderCode - codeKept));
  codeKept += code.length;
  const stack = framesOf(module.created?.trace);
  const shader: Shader = {
    id: idOf(module),
    device: module.device?.id ?? null,
    label: module.label,
    name: nameOf(module),
    code,
    truncated: code.length < whole.length,
    messages,
    created: stack[0] ?? null,
    stack,
  };
  store().put('shaders', shader);
}

function fileShader(call: Call, refusal: Failure | null, messages: CompilationMessage[]): void {
  const module = call.result!;
  const worst = SEVERITIES.map((type) => messages.find((message) => message.type === type)).find(Boolean);
  // A module can also be refused with no message of the compiler's.
  if (!worst || (refusal && worst.type !== 'error')) {
    recordShader(module, messages);
    if (refusal) file(refusal);
    return;
  }
  const failure = refusal ?? failureOf('compilation', worst.message, call, module.device);
  const code = codeOf(module);
  failure.kind = 'compilation';
  failure.severity = worst.type;
  failure.details = { compilation: { shader: idOf(module), messages } };
  // An engine compiles all its shaders from one line, and Firefox's error is the same for all of them.
  failure.distinction = messages
    .map(({ message, offset, length }) => mask(message, []) + code.substr(offset, Math.min(length, 200)))
    .join();
  // The same broken shader, compiled every frame, is kept once.
  const entry = file(failure);
  if (!entry || entry.problem.count === 1) recordShader(module, messages);
}

/** A module's error and its compilation messages are one problem. */
export const shader: Behaviour = {
  after({ call }, module) {
    compilations.set(
      call,
      messagesOf(module).catch(() => []),
    );
  },
  judged({ call }, refusal) {
    const messages = compilations.get(call);
    compilations.delete(call);
    if (!messages) return;
    // What follows from an invalid module must wait for it; nothing waits for a valid one.
    if (refusal) inOrder(async () => fileShader(call, refusal, await messages));
    else expectAnswer(messages.then((all) => inOrder(() => fileShader(call, null, all))));
  },
};

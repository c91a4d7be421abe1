import { LIMITS } from '../../report/limits';
import type { CompilationMessage, Shader } from '../../report/types';
import type { Call } from '../calls/call';
import { framesOf } from '../calls/trace';
import { afterFiling, failureOf, type Failure } from '../explain/failure';
import { mask } from '../explain/mask';
import { nativesOf } from '../platform/natives';
import type { Tracked } from '../objects';
import { expectAnswer, inOrder } from '../pending';
import { Boolean, Math, WeakMap } from '../platform/builtins';
import { fenced } from '../platform/faults';
import { orElse } from '../platform/promises';
import { file } from '../problems/file';
import { clip, idOf, nameOf } from '../record/describe';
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
  const asked = nativesOf('GPUShaderModule').getCompilationInfo!.call(module) as Promise<GPUCompilationInfo>;
  const messages = (await orElse(asked, null))?.messages ?? [];
  const copy = ({ type, message, lineNum, linePos, offset, length }: GPUCompilationMessage): CompilationMessage => ({
    type,
    message: clip(message, MESSAGE_LENGTH),
    lineNum,
    linePos,
    offset,
    length,
  });
  return fenced('reading compilation messages', () => messages.slice(0, LIMITS.compilationMessages).map(copy)) ?? [];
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
  afterFiling(failure, (entry) => {
    const shown = entry?.problem.compilation?.shader;
    if (!entry || shown === idOf(module)) recordShader(module, messages);
  });
  file(failure);
}

function askForMessages(call: Call, module: unknown): Promise<CompilationMessage[]> {
  const messages = messagesOf(module);
  compilations.set(call, messages);
  return messages;
}

/** A module's error and its compilation messages are one problem. */
export const shader: Behaviour = {
  after({ call, late }, module) {
    if (!late) void askForMessages(call, module);
  },
  suspect:
    ({ call }, module) =>
    async () =>
      (await askForMessages(call, module)).some(({ type }) => type === 'error'),
  judged({ call }, refusal) {
    const messages = compilations.get(call);
    compilations.delete(call);
    const fileWhenKnown = async (): Promise<void> => {
      const all = await messages!;
      inOrder(() => fileShader(call, null, all));
    };
    // What follows from an invalid module must wait for it; nothing waits for a valid one.
    if (refusal) inOrder(async () => (messages ? fileShader(call, refusal, await messages) : file(refusal)));
    else if (messages) expectAnswer(fileWhenKnown());
  },
};

/** A shader module's error and its compilation messages are one problem. */
import type { CompilationMessage } from '../../report/types';
import { mask } from '../diagnose/mask';
import type { Call } from '../model/call';
import { shaderCodeOf } from '../model/descriptors';
import { failureOf, type Failure } from '../model/failure';
import { Boolean, Math } from '../platform/builtins';
import type { Problems } from './problems';
import type { Entries } from './record/entries';

const SEVERITIES = ['error', 'warning', 'info'] as const;

/** Records the module that `call` made, and a problem if the browser refused it or the compiler has anything to say. */
export function recordCompilation(
  { problems, entries }: { problems: Problems; entries: Entries },
  call: Call,
  refusal: Failure | null,
  given: CompilationMessage[],
): void {
  const module = call.result!;
  // On a destroyed device Firefox gives every module an error message, which says nothing about its code.
  const messages = module.device?.simulatedLoss && !refusal ? [] : given;
  const worst = SEVERITIES.map((type) => messages.find((message) => message.type === type)).find(Boolean);
  // A module can also be refused without any error from the compiler.
  if (!worst || (refusal && worst.type !== 'error')) {
    entries.shaders.add(module, messages);
    if (refusal) problems.recordFailure(refusal);
    return;
  }
  const failure = refusal ?? failureOf('compilation', worst.message, call, module.device);
  const code = shaderCodeOf(module);
  const shader = entries.objects.idOf(module);
  failure.kind = 'compilation';
  failure.severity = worst.type;
  failure.details = { compilation: { shader, messages } };
  // An engine compiles all its shaders from one line, and Firefox gives the same error for all. The messages tell them
  // apart.
  failure.distinction = messages
    .map(({ message, offset, length }) => mask(message, []) + code.substr(offset, Math.min(length, 200)))
    .join();
  // A broken shader that is compiled in every frame is kept only once: the copy that its row shows.
  problems.rows.whenCounted(failure, (row) => {
    if (!row || row.problem.compilation?.shader === shader) entries.shaders.add(module, messages);
  });
  problems.recordFailure(failure);
}

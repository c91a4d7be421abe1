import { LIMITS } from '../../../report/limits';
import type { CompilationMessage } from '../../../report/types';
import { shaderCodeOf } from '../../model/descriptors';
import type { Tracked } from '../../model/objects';
import { Math } from '../../platform/builtins';
import { stackFramesOf } from '../../platform/trace';
import { nameOf, type DeviceEntries } from './device-entries';
import type { ObjectEntries } from './object-entries';
import type { Store } from './store';

/** Writes shader modules into the record, with their code up to a limit for all together. */
export class ShaderEntries {
  private codeKept = 0;

  constructor(
    private readonly store: Store,
    private readonly devices: DeviceEntries,
    private readonly objects: ObjectEntries,
  ) {}

  add(module: Tracked, messages: CompilationMessage[]): void {
    const id = this.objects.idOf(module);
    if (this.store.record.shaders.has(id) || !this.store.hasRoom('shaders')) return;
    const whole = shaderCodeOf(module);
    const code = whole.slice(0, Math.min(LIMITS.shaderCode, LIMITS.allShaderCode - this.codeKept));
    this.codeKept += code.length;
    const stack = stackFramesOf(module.created?.trace);
    this.store.put('shaders', {
      id,
      device: this.devices.idOf(module.device),
      label: module.label,
      name: nameOf(module),
      code,
      truncated: code.length < whole.length,
      messages,
      created: stack[0] ?? null,
      stack,
    });
  }
}

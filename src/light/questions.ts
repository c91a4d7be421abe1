/**
 * No scope of ours is around the page's calls, so their errors reach the page just as they would without us. To learn
 * which call an error belongs to, we repeat the call later, inside scopes of our own.
 */
import type { Captured } from '../instrument/platform/capture-stack';
import { String } from './builtins';
import { copyDescriptor } from './copy-descriptor';
import type { WatchedDevice } from './device';
import { unlessRejected } from './faults';
import type { Finding } from './finding';
import type { Caught } from './private-scopes';
import { natives } from './shared';
import { framesOf } from './stacks';
import { stamp } from './time';

export function findingOf(error: Pick<GPUError, 'message'>): Finding {
  const type = String(error);
  const kind = /Internal/.test(type) ? 'internal' : /Memory/.test(type) ? 'out-of-memory' : 'validation';
  return { kind, message: error.message, time: stamp() };
}

/** What asking about a call has shown: its error, or its warnings. */
export interface Answer extends Finding {
  /** The repeat may have differed from the page's call, so `message` counts only if the page has got it too. */
  isUnsure?: boolean;
}

/** With `lastChance` the device is about to go, so there is no time to find out first whether a repeat is needed. */
export type Question = (lastChance?: boolean) => Promise<Answer | undefined>;

/** For a call that has just made a shader module, a pipeline or a layout. */
export function questionAbout(
  { native, inScopes }: WatchedDevice,
  key: string,
  descriptor: unknown,
  made: Partial<GPUShaderModule & GPUPipelineBase>,
  stack: Captured,
): Question {
  const time = stamp();
  let isUnsure = false;
  const copy = copyDescriptor(descriptor, () => (isUnsure = true)) as Partial<GPUShaderModuleDescriptor>;
  const repeat = (): Caught => inScopes(() => natives[key]!.call(native, copy));

  return async (lastChance) => {
    const early = (lastChance || key.endsWith('Layout')) && repeat();
    // Compiling again is costly. Asking for a pipeline's first layout is not, and fails if the pipeline is invalid.
    const layoutError = made.getBindGroupLayout && inScopes(() => made.getBindGroupLayout!(0));
    const messages = [...((await unlessRejected(made.getCompilationInfo?.()))?.messages ?? [])];
    const compilerError = messages.find(({ type }) => type === 'error');
    const isInvalid = compilerError ?? (await layoutError);
    const repeated = await (early || (isInvalid && repeat()));
    const hasFailed = repeated ?? isInvalid;
    const compiled = hasFailed ? compilerError : messages.find(({ type }) => type === 'warning');
    if (!hasFailed && !compiled) return undefined;
    return {
      ...findingOf(repeated ?? { message: compiled?.message ?? '' }),
      time,
      call: `GPUDevice.${key}`,
      stack: framesOf(stack),
      isUnsure: hasFailed && (isUnsure || !repeated) ? true : undefined,
      ...(compiled && { kind: 'compilation', severity: compiled.type, compilation: { messages }, code: copy.code }),
    };
  };
}

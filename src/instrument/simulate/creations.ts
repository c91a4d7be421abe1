/**
 * Out-of-memory and internal errors. The browser gets the page's own call first, so it reads the descriptor, throws and
 * validates as ever. Only what it has made is then swapped for an invalid object.
 */
import type { ErrorFilter } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Method } from '../model/method';
import { cleanLabel } from '../model/objects';
import { isObject, isPromise, webgpuGlobal } from '../platform/realm';
import { textureBytes, textureSize } from '../spec/sizes';
import { describeTexture, invalidBuffer, invalidPipeline, invalidTexture } from './invalid-objects';
import type { Reactions } from './reactions';
import { SIMULATED, type Switch, type Switches } from './switches';

/** What a call gives in place of the browser's result. */
export interface Swap {
  value: unknown;
  /** The type of its error. An asynchronous call raises none, since its promise is rejected. */
  filter?: ErrorFilter;
  /**
   * Takes the browser's verdict on the page's own call, and gives the error to raise. A real error comes first, as
   * validation does in the specification.
   */
  errorAfter?: (real: GPUError | null) => GPUError;
}

const PIPELINES = ['GPUComputePipeline', 'GPURenderPipeline'];

const named = (noun: string, label: string): string => (label ? `the ${noun} "${label}"` : `a ${noun}`);

/** `*` stands for any text. */
function matchesLabel(pattern: string, label: string): boolean {
  const [first = '', ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined) return label === pattern;
  let at = first.length;
  for (const part of others) {
    const found = label.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return label.startsWith(first) && label.slice(at).endsWith(last);
}

export class Creations {
  constructor(
    private readonly switches: Switches,
    private readonly reactions: Reactions,
  ) {}

  /** Such a call is never routine, since it needs a verdict to carry its error. */
  mayFail({ owner, spec: { creates = '' } }: Method): boolean {
    if (!this.switches.areAnyOn || owner !== 'GPUDevice') return false;
    const isResource = creates === 'GPUBuffer' || creates === 'GPUTexture';
    const kind = isResource ? 'out-of-memory' : PIPELINES.includes(creates) ? 'internal' : null;
    return kind !== null && this.switches.all(kind).length > 0;
  }

  /** Null if the call is to succeed. A lost device raises no errors. */
  swap(call: Call, device: TrackedDevice, made: unknown): Swap | null {
    if (device.gone || !this.mayFail(call.method)) return null;
    const type = call.method.spec.creates!;
    return PIPELINES.includes(type) ? this.failPipeline(call, device, made) : this.failResource(type, device, made);
  }

  private failResource(type: string, device: TrackedDevice, made: unknown): Swap | null {
    const texture = type === 'GPUTexture' ? describeTexture(made as GPUTexture) : null;
    const bytes = texture ? (textureSize(texture) ?? textureBytes(texture)) : (made as GPUBuffer).size;
    const struck = this.switches.all('out-of-memory').filter((each) => bytes >= each.bytes);
    if (struck.length === 0) return null;
    const what = named(texture ? 'texture' : 'buffer', cleanLabel((made as GPUObjectBase).label));
    const message = `There is not enough memory for ${what} of ${bytes} bytes. ${SIMULATED}`;
    return {
      value: texture ? invalidTexture(device, made as GPUTexture) : invalidBuffer(device, made as GPUBuffer),
      filter: 'out-of-memory',
      errorAfter: (real) => real ?? this.raise(struck, 'GPUOutOfMemoryError', message),
    };
  }

  private failPipeline(call: Call, device: TrackedDevice, made: unknown): Swap | null {
    const { spent } = this.switches;
    const [descriptor] = call.args;
    const label = cleanLabel(isObject(descriptor) ? (descriptor as GPUObjectDescriptorBase).label : undefined);
    const struck = this.switches
      .all('internal')
      .filter((each) => (each.label === null ? !spent.has(each.id) : matchesLabel(each.label, label)));
    if (struck.length === 0) return null;
    for (const { id } of struck) spent.add(id);
    // A pipeline that fails by itself does not count as the next one.
    const giveBack = (): void => struck.forEach(({ id }) => spent.delete(id));
    const message = `The driver failed to compile ${named('pipeline', label)}. ${SIMULATED}`;

    if (!isPromise(made)) {
      return {
        value: invalidPipeline(device, call.method.spec.creates!, (made as GPUObjectBase).label),
        filter: 'internal',
        errorAfter: (real) => {
          if (real) giveBack();
          return real ?? this.raise(struck, 'GPUInternalError', message);
        },
      };
    }
    const reject = async (): Promise<unknown> => {
      let pipeline: unknown;
      try {
        pipeline = await made;
      } finally {
        if (!pipeline || device.gone) giveBack();
      }
      if (device.gone) return pipeline;
      throw this.raise<GPUPipelineError>(struck, 'GPUPipelineError', message, { reason: 'internal' });
    };
    return { value: reject() };
  }

  private raise<T extends object = GPUError>(struck: Switch[], type: string, ...args: unknown[]): T {
    const error = new (webgpuGlobal<new (...args: unknown[]) => T>(type)!)(...args);
    this.switches.noteHit(struck);
    return this.reactions.mark(error);
  }
}

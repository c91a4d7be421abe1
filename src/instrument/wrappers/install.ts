import type { Mode } from '../../report/types';
import { knownTypes } from '../model/objects';
import { Object, Set } from '../platform/builtins';
import { nativesOf } from '../platform/natives';
import { Patch } from '../platform/patch';
import { prototypeOf } from '../platform/realm';
import { ENCODERS, methodTable, PASSIVE_TYPES, type MethodSpec, type Role } from '../spec/methods';
import { createBindGroup, getLayout } from './bind-group';
import { configure, currentTexture } from './canvas';
import { CommandRunner } from './command';
import { clearCurrentEncoder } from './current-encoder';
import { detailed, type Wrap } from './detailed';
import { destroyDevice, lostGetter } from './device-loss';
import { createEncoder, finish } from './encoder';
import { guarded, type Behaviour } from './guard';
import { labelSetter } from './label';
import { mapAsync } from './map-async';
import { beginPass, endPass } from './pass';
import { command } from './plain-command';
import { requestAdapter, requestDevice } from './requests';
import { popScope, pushScope } from './scope-stack';
import type { Services } from './services';
import { shader } from './shader';
import { submit } from './submit';
import { writeBuffer } from './write-buffer';

type Wraps = Record<Exclude<Role, 'plain'>, (spec: MethodSpec) => Wrap>;

/** The wrapper for each role in the method table. */
function wrapsFor(services: Services): Wraps {
  const guard = (behaviour?: Behaviour): Wrap => detailed(guarded(services, behaviour));
  const listResource: Behaviour = {
    after: ({ call }) => void (call.result && services.model.resources.add(call.result)),
  };
  const copyRanges: Behaviour = {
    before: ({ call }, buffer) => void services.inspector.writes.noteUnmap(call, buffer as object),
  };
  const commands = new CommandRunner(services);
  return {
    'request-adapter': () => detailed(requestAdapter(services)),
    'request-device': () => detailed(requestDevice(services)),
    'push-scope': () => detailed(pushScope(services)),
    'pop-scope': () => detailed(popScope(services)),
    guarded: ({ creates, effect }) =>
      guard(
        creates === 'GPUBuffer' || creates === 'GPUTexture'
          ? listResource
          : effect === 'unmap'
            ? copyRanges
            : undefined,
      ),
    shader: () => guard(shader(services)),
    'bind-group': () => detailed(createBindGroup(services)),
    'get-layout': () => detailed(getLayout(services)),
    configure: () => guard(configure),
    'map-async': () => guard(mapAsync(services)),
    'destroy-device': () => guard(destroyDevice(services)),
    'current-texture': () => guard(currentTexture(services)),
    'write-buffer': () => writeBuffer(services),
    submit: () => detailed(submit(services)),
    'create-encoder': () => detailed(createEncoder(services)),
    command: ({ effect }) =>
      effect === 'begin'
        ? detailed(beginPass(commands))
        : effect === 'end'
          ? detailed(endPass(commands))
          : command(commands),
    finish: () => detailed(finish(services)),
  };
}

/**
 * These are wrapped even while idle. They are how we learn of devices, and of the scopes that are open when recording
 * starts.
 */
const ALWAYS: Role[] = ['request-adapter', 'request-device', 'push-scope', 'pop-scope'];
const RANK: Record<Mode | 'off', number> = { off: 0, idle: 1, light: 2, recording: 3 };

/** Puts our wrappers on WebGPU's prototypes, and takes them off again. */
export class Installer {
  /** Each patch, with the lowest mode that needs it. */
  private readonly patches: { patch: Patch; from: Mode }[] = [];
  /** See `Debugger.needsOutermost`. */
  private readonly outermost: Patch[] = [];
  private readonly preparedTypes = new Set<string>();
  private readonly table = methodTable() as unknown as Record<string, Record<string, MethodSpec>>;
  private readonly wraps: Wraps;
  private mode: Mode | 'off' = 'off';

  constructor(private readonly services: Services) {
    this.wraps = wrapsFor(services);
  }

  /**
   * Wraps what `mode` needs, and unwraps the rest. Until the page has `used` WebGPU, an idle recorder touches only
   * one interface, because a browser builds each on first access and that would slow every page's load.
   */
  install(mode: Mode | 'off', used: boolean): void {
    const everything = used || RANK[mode] > RANK.idle;
    for (const type of everything ? [...Object.keys(this.table), ...PASSIVE_TYPES] : ['GPU']) this.prepare(type);
    const needsOutermost = mode === 'recording' && this.services.pauses.debugger.needsOutermost;
    if (!needsOutermost) for (const patch of this.outermost) patch.set(false);
    for (const { patch, from } of this.patches) patch.set(RANK[mode] >= RANK[from]);
    if (needsOutermost) for (const patch of this.outermost) patch.set(true);
    if (mode !== this.mode) {
      this.services.model.run++;
      clearCurrentEncoder();
    }
    this.mode = mode;
  }

  private prepare(type: string): void {
    const { services, patches } = this;
    const prototype = this.preparedTypes.has(type) ? undefined : prototypeOf(type);
    if (!prototype) return;
    this.preparedTypes.add(type);
    knownTypes.set(prototype, type);
    for (const key of Object.keys(nativesOf(type))) {
      // A method that a later browser has added is treated like the others of its interface.
      const spec: MethodSpec = this.table[type]?.[key] ?? { role: ENCODERS.includes(type) ? 'command' : 'guarded' };
      const { role } = spec;
      if (role === 'plain') continue;
      const method = services.model.methods.add(type, key, spec);
      const wrap = this.wraps[role](spec);
      const patch = new Patch(
        prototype,
        key,
        'value',
        (original, self) => (method.wrapper = wrap(method, original, self)),
      );
      patches.push({ patch, from: ALWAYS.includes(role) ? 'idle' : spec.light ? 'light' : 'recording' });
      this.outermost.push(new Patch(prototype, key, 'value', (wrapper) => services.pauses.debugger.outermost(wrapper)));
    }
    if (type === 'GPUDevice') {
      const patch = new Patch(prototype, 'lost', 'get', (original, self) => lostGetter(services, original, self));
      patches.push({ patch, from: 'recording' });
    }
    if (Object.hasOwn(prototype, 'label')) {
      const patch = new Patch(prototype, 'label', 'set', (original, self) => labelSetter(services, original, self));
      patches.push({ patch, from: 'recording' });
    }
  }
}

import type { Mode } from '../report/types';
import { Method } from './calls/method';
import { cool, hot } from './encoders/hot';
import { ENCODERS, methodTable, PASSIVE_TYPES, type MethodSpec, type Role } from './methods';
import { nativesOf } from './platform/natives';
import { knownTypes } from './objects';
import { Patch } from './platform/patch';
import { Object, Set } from './platform/builtins';
import { prototypeOf } from './platform/realm';
import { createBindGroup, getLayout } from './wrappers/bind-group';
import { configure, currentTexture } from './wrappers/canvas';
import { detailed, type Wrap } from './wrappers/detailed';
import { destroyDevice, lostGetter } from './wrappers/device-loss';
import { createEncoder, finish } from './wrappers/encoder';
import { guarded } from './wrappers/guard';
import { labelSetter } from './wrappers/label';
import { mapAsync } from './wrappers/map-async';
import { beginPass, endPass } from './wrappers/pass';
import { command } from './wrappers/plain-command';
import { requestAdapter, requestDevice } from './wrappers/requests';
import { popScope, pushScope } from './wrappers/scope-stack';
import { shader } from './wrappers/shader';
import { submit } from './wrappers/submit';
import { writeBuffer } from './wrappers/write-buffer';

const WRAPS: Record<Exclude<Role, 'plain'>, (spec: MethodSpec) => Wrap> = {
  'request-adapter': () => detailed(requestAdapter),
  'request-device': () => detailed(requestDevice),
  'push-scope': () => detailed(pushScope),
  'pop-scope': () => detailed(popScope),
  guarded: () => detailed(guarded()),
  shader: () => detailed(guarded(shader)),
  'bind-group': () => detailed(createBindGroup),
  'get-layout': () => detailed(guarded(getLayout)),
  configure: () => detailed(guarded(configure)),
  'map-async': () => detailed(mapAsync),
  'destroy-device': () => detailed(guarded(destroyDevice)),
  'current-texture': () => detailed(guarded(currentTexture)),
  'write-buffer': () => writeBuffer,
  submit: () => detailed(guarded(submit)),
  'create-encoder': () => detailed(guarded(createEncoder)),
  command: ({ effect }) => (effect === 'begin' ? detailed(beginPass) : effect === 'end' ? detailed(endPass) : command),
  finish: () => detailed(guarded(finish)),
};

/** Wrapped even while idle: they are how we learn of devices, and of the scopes open when recording starts. */
const ALWAYS: Role[] = ['request-adapter', 'request-device', 'push-scope', 'pop-scope'];
const RANK: Record<Mode | 'off', number> = { off: 0, idle: 1, light: 2, recording: 3 };

const patches: { patch: Patch; from: Mode }[] = [];
const prepared = new Set<string>();
let table: Record<string, Record<string, MethodSpec>> | undefined;
let installed: Mode | 'off' = 'off';

function prepare(type: string): void {
  const prototype = prepared.has(type) ? undefined : prototypeOf(type);
  if (!prototype) return;
  prepared.add(type);
  knownTypes.set(prototype, type);
  for (const key of Object.keys(nativesOf(type))) {
    // A method that a later browser has added is treated like its neighbours.
    const spec: MethodSpec = table![type]?.[key] ?? { role: ENCODERS.includes(type) ? 'command' : 'guarded' };
    const { role } = spec;
    if (role === 'plain') continue;
    const method = new Method(type, key, spec);
    const patch = new Patch(
      prototype,
      key,
      'value',
      (original, self) => (method.wrapper = WRAPS[role](spec)(method, original, self)),
    );
    patches.push({ patch, from: ALWAYS.includes(role) ? 'idle' : spec.light ? 'light' : 'recording' });
  }
  if (type === 'GPUDevice') patches.push({ patch: new Patch(prototype, 'lost', 'get', lostGetter), from: 'recording' });
  if (Object.hasOwn(prototype, 'label')) {
    patches.push({ patch: new Patch(prototype, 'label', 'set', labelSetter), from: 'recording' });
  }
}

/**
 * Wraps what `mode` needs, and unwraps the rest. Until the page has `used` WebGPU, an idle recorder touches only
 * one interface, because a browser builds each on first access and that would slow every page's load.
 */
export function install(mode: Mode | 'off', used: boolean): void {
  table ??= methodTable() as unknown as NonNullable<typeof table>;
  const everything = used || RANK[mode] > RANK.idle;
  (everything ? [...Object.keys(table), ...PASSIVE_TYPES] : ['GPU']).forEach(prepare);
  for (const { patch, from } of patches) patch.set(RANK[mode] >= RANK[from]);
  if (mode !== installed) {
    hot.session++;
    cool();
  }
  installed = mode;
}

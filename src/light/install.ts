/** Puts our wrappers on WebGPU's prototypes, and takes them off again. */
import { Patch } from '../instrument/platform/patch';
import { Object, String, Symbol } from './builtins';
import { natives } from './shared';
import { wrap } from './wrapper';

/** Pages call none of these for each draw. `destroy` is the device's alone. */
const WRAPPED =
  /^(request(Adapter|Device)|create(ShaderModule|\w+Layout|\w+Pipeline(Async)?)|\w+ErrorScope|destroy|configure)$/;

/**
 * The extension's hook holds the first requestAdapter() until its recorder has loaded, which then tells us of that call.
 * The hook notes its caller, which would be our wrapper. It leaves no mark but its source text.
 */
const EXTENSIONS_HOOK = /\.adopt\(/;

const patches: Record<string, Patch> = {};
let isOn = false;

function prepare(prototype: Record<string | symbol, unknown> | undefined): void {
  const type = String(prototype?.[Symbol.toStringTag]);
  for (const key in prototype) {
    if (!WRAPPED.test(key) || EXTENSIONS_HOOK.test(String(prototype[key]))) continue;
    patches[key] ??= new Patch(prototype, key, 'value', (original, patch) =>
      wrap(type, key, (natives[key] = original), patch, prepareFrom),
    );
    patches[key].set(isOn);
  }
}

/** In Node, WebGPU's interfaces need not be globals. Their objects lead to them. */
const prepareFrom = (object: object): void => prepare(Object.getPrototypeOf(object) as Record<string, unknown>);

/** Wraps those of WebGPU's interfaces that exist by now. */
export function setWrappers(on: boolean): void {
  isOn = on;
  const { navigator, GPU, GPUAdapter, GPUDevice, GPUCanvasContext } = globalThis as Partial<typeof globalThis>;
  if (on) {
    // Pages and libraries use the name `GPU` for things of their own.
    if (navigator?.gpu) prepareFrom(navigator.gpu);
    for (const type of [!navigator?.gpu && GPUAdapter && GPU, GPUAdapter, GPUDevice, GPUCanvasContext]) {
      if (type) prepare(type.prototype as unknown as Record<string, unknown>);
    }
  }
  for (const patch of Object.values(patches)) patch.set(on);
}

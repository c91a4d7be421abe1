/**
 * WebGPU's interfaces with nothing behind them, built from the method table. They let a program's calls reach the
 * recorder in Node. They validate nothing, so they say nothing about what a browser does: a test says which calls fail.
 */
import { methodTable, PASSIVE_TYPES } from '../../../../src/instrument/spec/methods';

const FLAGS = {
  GPUBufferUsage: 'MAP_READ MAP_WRITE COPY_SRC COPY_DST INDEX VERTEX UNIFORM STORAGE INDIRECT QUERY_RESOLVE',
  GPUTextureUsage: 'COPY_SRC COPY_DST TEXTURE_BINDING STORAGE_BINDING RENDER_ATTACHMENT',
  GPUShaderStage: 'VERTEX FRAGMENT COMPUTE',
  GPUMapMode: 'READ WRITE',
};

const inLaterTask = (value) => new Promise((resolve) => setImmediate(resolve, value));

/** The open error scopes. One list serves all devices, since a scope of the recorder's is always the innermost. */
const scopes = [];
let refusal = null;

/** Runs `work`, in which every call that the recorder puts a scope around raises a validation error. */
export function refused(work, message = 'This call was refused.') {
  refusal = message;
  try {
    return work();
  } finally {
    refusal = null;
  }
}

export const inertCanvas = () => ({
  getContext: () => make('GPUCanvasContext', { canvas: { width: 64, height: 64 } }),
});

function define(type, Base = Object) {
  const Interface = class extends Base {};
  Object.defineProperty(Interface.prototype, Symbol.toStringTag, { value: type });
  return (globalThis[type] = Interface);
}

const make = (type, fields) => Object.assign(new globalThis[type](), fields);

const capabilities = (features) => ({ features: new Set(features), limits: { maxStorageBuffersPerShaderStage: 8 } });

/** The methods that do more than give a new object. */
const SPECIAL = {
  requestAdapter: () => inLaterTask(make('GPUAdapter', capabilities(['indirect-first-instance']))),
  requestDevice: (descriptor) =>
    inLaterTask(
      make('GPUDevice', {
        ...capabilities(descriptor?.requiredFeatures),
        queue: make('GPUQueue'),
        lost: new Promise(() => {}),
      }),
    ),
  pushErrorScope: (filter) => void scopes.push({ filter, error: null }),
  popErrorScope: () => inLaterTask(scopes.pop().error),
  getCompilationInfo: () => inLaterTask({ messages: [] }),
  onSubmittedWorkDone: () => inLaterTask(),
  mapAsync: () => inLaterTask(),
  getCurrentTexture: () => make('GPUTexture', { width: 64, height: 64, format: 'rgba8unorm', usage: 16 }),
  getMappedRange(offset = 0, size = this.size - offset) {
    return new ArrayBuffer(size);
  },
};

const methodFor = (key, { creates }) =>
  function (descriptor) {
    const scope = refusal && scopes.findLast(({ filter }) => filter === 'validation');
    if (scope) scope.error ??= make('GPUValidationError', { message: refusal });
    const made =
      creates && make(creates, { label: descriptor?.label ?? '', size: descriptor?.size, mapState: 'unmapped' });
    return key.endsWith('Async') ? inLaterTask(made) : made;
  };

for (const type of [...PASSIVE_TYPES, 'GPUValidationError']) define(type);
for (const [type, methods] of Object.entries(methodTable())) {
  const { prototype } = define(type, type === 'GPUDevice' ? EventTarget : Object);
  for (const [key, spec] of Object.entries(methods)) prototype[key] = SPECIAL[key] ?? methodFor(key, spec);
}
for (const [namespace, names] of Object.entries(FLAGS)) {
  globalThis[namespace] = Object.fromEntries(names.split(' ').map((name, bit) => [name, 1 << bit]));
}
globalThis.GPUUncapturedErrorEvent = class extends Event {
  constructor(type, { error, ...options }) {
    super(type, options);
    this.error = error;
    // Keeps the recorder from printing the error, as a browser would.
    this.preventDefault();
  }
};
Object.defineProperty(globalThis, 'navigator', { value: { gpu: make('GPU') }, configurable: true });

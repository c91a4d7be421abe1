/** Report entries with every field filled, for tests that care about a few. */
export const at = (file, line, column = 1, rest) => ({ url: `http://app.test/${file}`, line, column, ...rest });

export const problem = (fields) => ({
  id: 'p',
  kind: 'validation',
  severity: 'error',
  message: 'Something is wrong.',
  count: 1,
  call: 'GPUDevice.createBuffer',
  location: null,
  stack: fields?.location ? [fields.location] : [],
  debugGroups: [],
  scope: null,
  causedBy: null,
  related: [],
  source: 's',
  device: null,
  args: [],
  objects: [],
  invalidObject: null,
  delivered: 0,
  time: 0,
  frame: 0,
  lastFrame: 0,
  notes: [],
  signature: '',
  occurrence: null,
  ...fields,
});

export const object = (id, type, label, fields) => ({
  id,
  type,
  label,
  name: `${type.slice(3)} #12`,
  device: null,
  descriptor: null,
  state: 'invalid',
  createdBy: null,
  created: null,
  ...fields,
});

export const report = (fields) => ({
  format: 'webgpu-errors',
  version: 1,
  problems: [],
  devices: [],
  scopes: [],
  objects: [],
  shaders: [],
  sources: [],
  ...fields,
});

/** An invalid index buffer, the command that was given it, and the submit of that frame. */
export const cascade = () =>
  report({
    objects: [
      object('buffer', 'GPUBuffer', 'mesh3.indices'),
      object('pass', 'GPURenderPassEncoder', 'main'),
      object('commands', 'GPUCommandBuffer', 'frame'),
    ],
    problems: [
      problem({ id: 'create', location: at('mesh.js', 41), message: 'Usage is 0.\n - While calling' }),
      problem({
        id: 'set',
        call: 'GPURenderPassEncoder.setIndexBuffer',
        location: at('draw.js', 7),
        causedBy: 'create',
        invalidObject: 'buffer',
        command: { encoder: 'encoder', pass: 'pass', position: 2, total: 4, before: [] },
      }),
      problem({
        id: 'submit',
        call: 'GPUQueue.submit',
        location: at('frame.js', 90),
        causedBy: 'set',
        invalidObject: 'commands',
      }),
    ],
  });

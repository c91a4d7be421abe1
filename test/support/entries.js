/** Report entries with every field filled, as the recorder sends them. */
export const at = (file, line, more) => ({ url: `https://app.test/${file}`, line, column: 1, ...more });

export const source = (more) => ({
  id: 's',
  kind: 'page',
  url: 'https://app.test/',
  userAgent: 'Browser/1.0',
  mode: 'recording',
  startedLate: false,
  uncaptured: 0,
  activity: 1,
  omitted: { problems: 0, scopes: 0, objects: 0, shaders: 0, devices: 0 },
  pause: null,
  ...more,
});

export const device = (more) => ({
  id: 's:d',
  source: 's',
  label: '',
  name: 'Device #1',
  adapter: { vendor: 'acme', architecture: 'x1', device: '', description: '', isFallbackAdapter: false },
  features: ['shader-f16'],
  limits: { maxBindGroups: 4 },
  created: at('main.js', 2),
  lost: null,
  ...more,
});

export const problem = (name, more) => ({
  id: `s:${name}`,
  kind: 'validation',
  severity: 'error',
  message: name,
  count: 1,
  call: 'GPUDevice.createBuffer',
  location: at('main.js', 10),
  stack: [at('main.js', 10)],
  debugGroups: [],
  scope: null,
  causedBy: null,
  related: [],
  source: 's',
  device: 's:d',
  args: [],
  objects: [],
  invalidObject: null,
  delivered: 0,
  time: 1,
  frame: 0,
  lastFrame: 0,
  notes: [],
  signature: name,
  occurrence: null,
  ...more,
});

export const scope = (name, more) => ({
  id: `s:${name}`,
  device: 's:d',
  filter: 'validation',
  parent: null,
  pushed: at('main.js', 5),
  popped: at('main.js', 20),
  count: 1,
  open: 0,
  given: [],
  ...more,
});

export const object = (name, more) => ({
  id: `s:${name}`,
  type: 'GPUBuffer',
  label: name,
  name: 'Buffer #1',
  device: 's:d',
  descriptor: { size: 4, usage: { $text: 'VERTEX' } },
  state: 'valid',
  createdBy: 'GPUDevice.createBuffer',
  created: at('main.js', 10),
  ...more,
});

export const shader = (name, more) => ({
  id: `s:${name}`,
  device: 's:d',
  label: name,
  name: 'ShaderModule #1',
  code: '',
  truncated: false,
  messages: [],
  created: at('main.js', 7),
  stack: [],
  ...more,
});

export const update = (more) => ({
  source: source(),
  reset: false,
  problems: [],
  devices: [device()],
  scopes: [],
  objects: [],
  shaders: [],
  ...more,
});

export const report = (more) => ({
  format: 'webgpu-errors',
  version: 1,
  problems: [],
  devices: [device()],
  scopes: [],
  objects: [],
  shaders: [],
  sources: [source()],
  ...more,
});

// The parts of `webgpu-errors/light` that need no browser. The real browsers' messages are in light-entry.test.js.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseStack } from '../../src/instrument/platform/parse-stack';
import { watch } from '../../src/library/light';
import { copyDescriptor } from '../../src/light/copy-descriptor';
import { withoutShaderText } from '../../src/light/shader-text';
import { framesOf } from '../../src/light/stacks';
import { limitTo } from '../../src/light/time';
import { cleanUrl, cleanUrlsIn } from '../../src/light/urls';

test.each([
  [null, '"options" must be an object, not null'],
  [{ mode: 'full' }, `"mode" must be 'light' in webgpu-errors/light, not full`],
  [{ explain: true }, '"explain" must be false'],
  [{ maxPerMinute: 0 }, '"maxPerMinute" must be a number of at least 1, not 0'],
  [{ include: 'warnings' }, '"include" must be an array with any of shader-text, full-urls'],
  [{ include: ['everything'] }, 'not everything'],
  [{ onProblem: '/telemetry' }, '"onProblem" must be a function, not /telemetry'],
])('watch(%j) is refused with the reason', (options, reason) => {
  expect(() => watch(options)).toThrow(reason);
});

test.each([
  ['https://a.example/app.js?token=1#part', 'https://a.example/app.js'],
  ['https://me:pass@word@a.example/@scope/app.js', 'https://a.example/@scope/app.js'],
  ['https://a.example/?token=1 line 3 > eval', 'https://a.example/ line 3 > eval'],
  ['data:text/javascript,const a = 1', 'data:'],
  ['blob:https://a.example/0f3c', 'blob:'],
])('the URL %s becomes %s', (url, cleaned) => expect(cleanUrl(url)).toBe(cleaned));

test.each([
  'Buffer #12 and mesh#3, argument #1',
  'Did you bind the correct index buffer?',
  "Did you mean 'vec2'?\nYes? No.",
  '[Buffer "vertex data: positions, normals"] is too small',
])('%j has no URL, and stays as it is', (text) => expect(cleanUrlsIn(text)).toBe(text));

describe('shader text', () => {
  test('the source that a driver’s compiler prints is left out', () => {
    const message = [
      "Unable to create library object: program_source:12:3: error: use of undeclared identifier 'secretA'",
      '  secretA = 1;',
      ' from ',
      'kernel void secretB() {}',
      ' - While initializing [ComputePipeline "blur"]',
    ].join('\n');
    expect(withoutShaderText(message)).toBe(
      'Unable to create library object: program_source:12:3: error: use of undeclared identifier \'…\'\n - While initializing [ComputePipeline "blur"]',
    );
  });

  test('WGSL’s own words stay', () => {
    const message = "no matching call to 'textureSample(texture_2d<f32>, sampler, vec3<u32>)'";
    expect(withoutShaderText(message, 'compiler')).toBe(message);
  });

  test('a message about anything else stays whole', () => {
    const message = 'Attachment state of [RenderPipeline "sky"] is not compatible.\nIt expects `RGBA8Unorm`.';
    expect(withoutShaderText(message)).toBe(message);
  });
});

test.each([
  [
    'Error',
    '    at Object.draw [as run] (https://a.example/@scope/(group)/app.js:1:20)',
    '    at https://a.example/(group)/app.js:2:3',
    '    at Array.map (<anonymous>)',
    '    at eval (eval at outer (https://a.example/app.js:1:2), <anonymous>:3:4)',
    '    at main (https://a.example/app.wasm:wasm-function[12]:0x1f)',
    '    at async start (https://a.example/app.js:5:6)',
    '    at async https://a.example/app.js:7:8',
  ],
  [
    'draw/<@https://a.example/@scope/app.js:1:20',
    './node_modules/@scope/a.js@https://a.example/app.js:2:3',
    '@https://a.example/app.js line 2 > eval:3:4',
    'main@https://a.example/app.wasm:wasm-function[12]:0x1f',
    'async*start@https://a.example/app.js:5:6',
    'FrameRequestCallback*loop@https://a.example/app.js:7:8',
    'async*@https://a.example/app.js:9:1',
  ],
  ['async*resumed@https://a.example/app.js:1:1', 'caller@https://a.example/app.js:2:2'],
])('a stack is read as the recorder reads it: %s', (...lines) => {
  const stack = lines.join('\n');
  const { frames } = parseStack(stack);
  expect(frames.length).toBeGreaterThan(1);
  expect(framesOf({ stack }).map(({ url, line, column, function: name }) => [url, line, column, name])).toEqual(
    frames.map(({ url, line, column, function: name }) => [url, line, column, name]),
  );
  if (lines.length > 2) expect(framesOf({ stack })).toEqual(frames);
});

test('a descriptor is copied with what it inherits, without running a getter or walking an engine’s fields', () => {
  const engine = {};
  const targets = [{ format: 'rgba8unorm' }];
  const descriptor = Object.assign(Object.create({ layout: 'auto' }), { fragment: { targets }, engine });
  const onGetter = vi.fn();
  const copy = copyDescriptor(descriptor, onGetter);
  targets[0].format = 'changed';
  expect(copy).toEqual({ layout: 'auto', fragment: { targets: [{ format: 'rgba8unorm' }] }, engine });
  expect(copy.engine).toBe(engine);
  expect(onGetter).not.toHaveBeenCalled();

  const get = vi.fn();
  copyDescriptor(Object.defineProperty({}, 'label', { get }), onGetter);
  expect([get.mock.calls.length, onGetter.mock.calls.length]).toEqual([0, 1]);
});

test('a limit allows that many at once, and as many again each minute', () => {
  let time = 1e9;
  vi.spyOn(performance, 'now').mockImplementation(() => time);
  onTestFinished(() => vi.restoreAllMocks());
  const allowed = (isAllowed) => Array.from({ length: 10 }, isAllowed).filter(Boolean).length;
  const limit = limitTo(4);
  expect(allowed(limit)).toBe(4);
  time += 30_000;
  expect(allowed(limit)).toBe(2);
  time += 600_000;
  expect([allowed(limit), allowed(limitTo(Infinity))]).toEqual([4, 10]);
});

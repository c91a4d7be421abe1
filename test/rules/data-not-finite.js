import { dataCase, wrongData } from '../support/data-programs';

const PAIR = { members: 'scale: f32, far: f32', read: 'u.scale * u.far', size: 8 };
const SERIES = { type: 'array<f32>', space: 'storage', size: 8 };

export const valid = [
  dataCase('the largest float', { ...PAIR, write: 'floats(1, 3.4e38)' }),
  dataCase('NaN in a member that the shader does not use', { ...PAIR, read: 'u.scale', write: 'floats(1, NaN)' }),
  dataCase('NaN in padding', { type: 'vec3f', read: 'u.x', size: 16, write: 'floats(1, 2, 3, NaN)' }),
  dataCase('NaN that is replaced before the submit', {
    ...PAIR,
    write: 'device.queue.writeBuffer(data, 0, floats(NaN, 1)); device.queue.writeBuffer(data, 0, floats(1));',
  }),
  dataCase('members that are named for such values', {
    members: 'NAN: f32, negativeInfinity: f32',
    read: 'u.NAN * u.negativeInfinity',
    size: 8,
    write: 'floats(NaN, -Infinity)',
  }),
  dataCase('Infinity as a limit', { ...PAIR, read: 'min(u.scale, u.far)', write: 'floats(1, Infinity)' }),
  dataCase('Infinity as the range of a light', {
    type: 'vec4f',
    read: 'u.r * 2',
    size: 16,
    write: 'floats(1, 1, 1, Infinity)',
  }),
  dataCase('-Infinity to pad with', { ...PAIR, read: 'u.far', write: 'floats(1, -Infinity)' }),
  dataCase('a mask of -Infinity', { ...SERIES, read: 'exp(u[i])', write: 'floats(0, -Infinity)' }),
  dataCase('missing values that the shader tests for', {
    ...SERIES,
    read: 'select(u[i], 0, u[i] != u[i])',
    write: 'floats(1, NaN)',
  }),
  dataCase('bits that the shader takes apart', {
    ...PAIR,
    read: 'unpack4x8unorm(bitcast<u32>(u.far)).a',
    write: 'new Uint8Array(8).fill(255)',
  }),
  dataCase('the same bits in an integer member', {
    type: 'i32',
    read: 'f32(u)',
    size: 4,
    write: 'new Int32Array([-1]).buffer',
  }),
  dataCase('an id of -1 beside a position', {
    type: 'vec4f',
    read: 'u.x',
    size: 16,
    write: 'new Float32Array(new Int32Array([0, 0, 0, -1]).buffer)',
  }),
];

export const invalid = [
  wrongData(
    'NaN',
    { ...PAIR, write: 'floats(0 / 0, 1)' },
    'scale: f32',
    /^This writes NaN into u.scale. The shader will see NaN/,
  ),
  wrongData(
    'undefined, in a member whose name only starts like Infinity',
    { members: 'info: vec2f', read: 'u.info.y', size: 8, write: 'floats(1, undefined)' },
    'info: vec2f',
    /see \(1, NaN\)/,
  ),
  wrongData(
    'Infinity in a matrix',
    { members: 'view: mat2x2f', read: 'u.view[0].x', size: 16, write: 'floats(1 / 0, 0, 0, 1)' },
    'view: mat2x2f',
    /see \(Infinity, 0\) \(0, 1\)/,
  ),
  wrongData('Infinity in a factor', { ...PAIR, write: 'floats(1, -Infinity)' }, 'far: f32', /-Infinity into u.far/, {
    severity: 'info',
  }),
  wrongData(
    'NaN in an item of an array',
    {
      members: 'at: vec2f',
      type: 'array<S>',
      space: 'storage',
      read: 'u[i].at.x',
      size: 24,
      write: 'floats(1, 2, 3, 4, 5, NaN)',
    },
    'at: vec2f',
    /into u\[2\].at/,
  ),
  wrongData(
    'NaN in a series',
    { ...SERIES, read: 'u[i] * 2', write: 'floats(1, NaN)' },
    '@group(0) @binding(0) var<storage> u: array<f32>;',
    /into u\[1\]/,
    { severity: 'info' },
  ),
];

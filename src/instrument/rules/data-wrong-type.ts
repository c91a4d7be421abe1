import type { BoundData } from '../contents/bound-data';
import { contentsOf } from '../contents/buffer-contents';
import { mayHaveLeftovers, type BufferWrite } from '../contents/buffer-write';
import { aboutData } from '../contents/data-advice';
import { cellsOf, formatNumber, isFloat, isInArray, type Field } from '../contents/fields';
import { findMisplacement } from '../contents/misplacement';
import { link } from '../model/failure';
import { Map, Math, Number } from '../platform/builtins';
import type { Rule } from './engine/rule';

const AS_NUMBER = ['arithmetic', 'conversion', 'limit', 'result'] as const;
const ARRAYS = { f32: 'a Float32Array', f16: 'a Float16Array', u32: 'a Uint32Array', i32: 'an Int32Array', bool: '' };
/** A buffer's first few writes. In later ones, a float that fades away passes through values that look like integers. */
const EARLY_WRITES = 8;

/** What the page has put where the shader expects something else. `elements` is a typed array of another size. */
type Mistake = 'elements' | 'doubles' | 'floats' | 'integers';

const isIntegerArray = ({ source }: BufferWrite): boolean => source === 'Uint32Array' || source === 'Int32Array';

/** A float that a person would choose. Only about one in 15,000 random words is one. */
function isTidy(value: number): boolean {
  const size = Math.abs(value);
  return (
    size >= 0.001 && size <= 65_536 && (Number.isInteger(value) || Math.fround(Number(value.toPrecision(4))) === value)
  );
}

/** Arrays of bytes carry data of any type, and so do arrays of 16 bits where the shader has an f16. */
function hasOtherElements(data: BoundData, { source }: BufferWrite, { type }: Field): boolean {
  const isHalf = (field: Field): boolean => field.type.scalar === 'f16';
  if (source === 'Float32Array') return type.scalar === 'f16' && data.fields.every(isHalf);
  return source === 'Float64Array' || (source.endsWith('16Array') && !data.fields.some(isHalf));
}

/** For a word that is not zero. */
function mistakeAt(data: BoundData, write: BufferWrite, field: Field, cell: number): Mistake | undefined {
  const integer = data.view.getInt32(cell, true);
  if (isFloat(field.type)) {
    const isSmall = integer > 0 ? integer < 2 ** 23 : integer > -(2 ** 22) && write.source === 'Int32Array';
    return isSmall && (isIntegerArray(write) || write.number <= EARLY_WRITES) ? 'integers' : undefined;
  }
  const float = data.view.getFloat32(cell, true);
  const isLikely = write.source === 'Float32Array' && Math.abs(float) > 1e-4 && Math.abs(float) < 1e8;
  const isFloatToo = isTidy(float) || (isLikely && Number.isInteger(float) && write.number === 1);
  // The bits of the float 2 are those of 2 ** 30.
  const isPowerOfTwo = integer === 2 ** 30 && write.source !== 'Float32Array';
  return !isIntegerArray(write) && isFloatToo && !isPowerOfTwo ? 'floats' : undefined;
}

interface Suspect {
  write: BufferWrite;
  mistake: Mistake;
  fields: Field[];
  /** The first wrong word, and how many are wrong. */
  cell: number;
  wrong: number;
}

/** By member, so that all items of an array are judged together. Most of a member's values must be wrong. */
function findSuspects(data: BoundData): Suspect[] {
  const members = new Map<unknown, { values: number; suspect?: Suspect }>();
  let known: { write: BufferWrite; scalar: string; isOther: boolean } | undefined;
  for (const field of data.fields) {
    const write = data.writeAt(field.offset);
    if (!write) continue;
    const { scalar } = field.type;
    if (known?.write !== write || known.scalar !== scalar)
      known = { write, scalar, isOther: hasOtherElements(data, write, field) };
    const member = members.get(field.member) ?? { values: 0 };
    members.set(field.member, member);
    for (const cell of cellsOf(field)) {
      if (data.view.getUint32(cell & ~3, true) === 0) continue;
      member.values++;
      const mistake = known.isOther ? 'elements' : scalar === 'f16' ? undefined : mistakeAt(data, write, field, cell);
      if (!mistake) continue;
      const suspect = (member.suspect ??= { write, mistake, fields: [], cell, wrong: 0 });
      if (suspect.fields.at(-1) !== field) suspect.fields.push(field);
      suspect.wrong++;
    }
  }
  return [...members.values()].flatMap(({ values, suspect }) =>
    suspect && suspect.wrong >= 0.75 * values ? suspect : [],
  );
}

/**
 * A shader may take bits apart on purpose, and one that only copies or sorts an array of words works for any type. A
 * flag is true in any type.
 */
function takesAsNumber(data: BoundData, field: Field): boolean {
  const isOpaque =
    !isFloat(field.type) &&
    isInArray(field) &&
    !field.member &&
    !data.has(field, 'arithmetic') &&
    !data.has(field, 'conversion');
  const isOnlyFlag = data.has(field, 'flag') && !AS_NUMBER.some((use) => data.has(field, use));
  return data.isUsed(field) && !data.has(field, 'bits') && !isOpaque && (isFloat(field.type) || !isOnlyFlag);
}

/** A mapping or an ArrayBuffer does not say what array the page has filled it through, but doubles that are tidy do. */
function findDoubles(data: BoundData): Suspect[] {
  const write = data.writeAt(0);
  if (!write || /(16|32|64)Array$/.test(write.source) || !data.fields.every(({ type }) => type.scalar === 'f32'))
    return [];
  const cells: number[] = [];
  for (let at = 0; at + 8 <= data.length && data.writeAt(at + 4) === write; at += 8) {
    const value = data.view.getFloat64(at, true);
    if (value === 0) continue;
    if (!isTidy(Math.fround(value)) || Number(value.toPrecision(6)) !== value) return [];
    cells.push(at);
  }
  // Floats such as (0, 2) and (0, 3) are tidy doubles too, but nobody means (0, 1.875).
  const isOdd = (at: number): boolean => (data.view.getFloat32(at + 4, true) * 4) % 1 !== 0;
  const fields = data.fields.filter((field) => cellsOf(field).some((cell) => cells.includes(cell & ~7)));
  const isSure = cells.length > 1 && cells.some(isOdd) && fields.length > 0;
  return isSure ? [{ write, mistake: 'doubles', fields, cell: cells[0]!, wrong: cells.length }] : [];
}

function fixFor(data: BoundData, { mistake, write, cell, fields }: Suspect): string {
  const array = ARRAYS[fields[0]!.type.scalar];
  if (mistake === 'elements' || mistake === 'doubles')
    return `Write ${array}. WebGPU copies the bytes, and converts nothing.`;
  const fix = `Set this member through ${array} on the same ArrayBuffer, or change its type in the shader.`;
  const mayBeBigEndian = mistake === 'integers' && !isIntegerArray(write) && isTidy(data.view.getFloat32(cell));
  return mayBeBigEndian ? `${fix} With a DataView, pass true for little-endian.` : fix;
}

function describe(data: BoundData, { write, mistake, fields: [field], cell }: Suspect): string {
  const { view } = data;
  const given = {
    elements: `the data is ${/^I/.test(write.source) ? 'an' : 'a'} ${write.source}`,
    doubles: 'the data has 64-bit floats, as from a Float64Array',
    floats: `the data has the float ${formatNumber(view.getFloat32(cell & ~3, true))} there`,
    integers: `the data has the bits of the integer ${view.getInt32(cell & ~3, true)} there`,
  }[mistake];
  return `${data.nameOf(field!)} has the type ${field!.type.name}, but ${given}. The shader will see ${data.textOf(field!)}.`;
}

export const rule: Rule = {
  meta: {
    id: 'data-wrong-type',
    finds:
      'Floats in an integer member, integers in a float member, or elements of another size, as in a `Float64Array`',
    locatedAt: 'The write',
  },
  create: (context) => ({
    onData(data) {
      const suspects = [...findDoubles(data), ...findSuspects(data)].filter(
        ({ write, fields }) => !mayHaveLeftovers(write) && takesAsNumber(data, fields[0]!),
      );
      const [first] = suspects;
      // Misplaced data puts values into members of other types, which is no mistake of its own.
      if (
        !first ||
        (first.mistake !== 'elements' && first.mistake !== 'doubles' && findMisplacement(data, null)?.isSure)
      )
        return;
      const wrong = suspects.flatMap(({ write, fields }) => (write === first.write ? fields : []));
      context.report({
        ...aboutData(data, first.write, wrong),
        message: describe(data, first),
        fix: fixFor(data, first),
        severity: first.mistake === 'integers' && first.write.source === 'Float32Array' ? 'info' : 'warning',
      });
    },
    onBufferUse({ buffer, layout, start, call }) {
      const format = layout?.attributes[0]!.format;
      const write = format?.startsWith('float32') && contentsOf(buffer).wordAt(start)?.write;
      if (!write || write.source !== 'Float64Array') return;
      context.report({
        call: write.call,
        message: `The vertex format is ${format}, but the data is a Float64Array. The shader will see each number's halves as two floats.`,
        fix: 'Write a Float32Array. WebGPU copies the bytes, and converts nothing.',
        links: link('read by', call),
      });
    },
  }),
};

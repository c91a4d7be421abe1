import type { BoundData } from '../contents/bound-data';
import { aboutData } from '../contents/data-advice';
import { cellsOf, isFloat, isInArray, readScalar, type Field } from '../contents/fields';
import { Number } from '../platform/builtins';
import type { Advice, Rule } from './engine/rule';

/** WGSL has no literal for either, so libraries pass them in as uniforms with such names. */
const NAMED_SO = /(^|[^a-z])(nan|inf(inity)?)([^a-z]|$)/;
/** From any other array, such bits are integers or parts of larger numbers. */
const MAY_HOLD_FLOATS = /^(Float(16|32)Array|Uint8Array|(Shared)?ArrayBuffer|DataView)$/;

/** Undefined where the value is likely to be meant. */
function severityOf(data: BoundData, field: Field, cell: number, value: number): Advice['severity'] {
  const name = (field.member?.name ?? data.slot.binding.name).replace(/(?<=[a-z]{3})(?=[A-Z])/g, '_').toLowerCase();
  if (!data.isUsed(field) || data.has(field, 'bits') || NAMED_SO.test(name)) return undefined;
  // These are the bits of a small negative integer, which no calculation in JavaScript gives.
  if (field.type.scalar === 'f32' && data.view.getUint16(cell + 2, true) === 0xffff) return undefined;
  if (field.type.columns > 1) return 'warning';
  // In a plain array of numbers, NaN may stand for a missing value, and -Infinity for a masked one.
  const isSeries = isInArray(field) && field.type.rows === 1 && field.parent!.type.kind === 'array';
  if (Number.isNaN(value)) return isSeries ? 'info' : 'warning';
  // The fourth place of a vector often holds a range, and -Infinity is what pages pad with.
  const isLimit = data.has(field, 'limit') || (field.type.rows === 4 && cell === cellsOf(field)[3]);
  return isSeries || isLimit || (value < 0 && !data.has(field, 'arithmetic')) ? undefined : 'info';
}

export const rule: Rule = {
  meta: {
    id: 'data-not-finite',
    finds: 'NaN or Infinity in a float member that the shader uses',
    locatedAt: 'The write',
  },
  create: (context) => ({
    onData(data) {
      const found: { field: Field; cell: number; value: number; severity: Advice['severity'] }[] = [];
      for (const field of data.fields) {
        if (!isFloat(field.type)) continue;
        const read = (at: number): number => readScalar(data.view, at, field.type.scalar);
        const cell = cellsOf(field).find((at) => !Number.isFinite(read(at)));
        const source = cell !== undefined && data.writeAt(cell)?.source;
        const severity = source && MAY_HOLD_FLOATS.test(source) && severityOf(data, field, cell, read(cell));
        if (severity && found.push({ field, cell, value: read(cell), severity }) === 32) break;
      }
      const worst = found.find(({ severity }) => severity === 'warning') ?? found[0];
      if (!worst) return;
      const { field, cell, value, severity } = worst;
      const write = data.writeAt(cell)!;
      const isRecognisable = write.call.method.key === 'writeBuffer' && field.type.scalar === 'f32';
      context.report({
        ...aboutData(data, write, [field, ...found.map((each) => each.field)]),
        message: `This writes ${value} into ${data.nameOf(field)}. The shader will see ${data.textOf(field)}, and WGSL leaves open what it calculates from that.`,
        fix: Number.isNaN(value)
          ? 'Find where the NaN comes from. Often it is 0 / 0, a property that is undefined, or a normalised zero vector.'
          : 'Look for a division by zero. If you mean "no limit", write a large number such as 3e38.',
        severity,
        pause: isRecognisable ? { notFiniteAt: data.use.start + cell - write.start } : {},
      });
    },
  }),
};

/** The bytes that a shader's variable will see, with the write that each one comes from. */
import { layoutOf } from '../../analysis/wgsl/layout';
import type { DataType, ValueUse } from '../../analysis/wgsl/module';
import type { Declaration } from '../model/failure';
import { Array, DataView, Math, Uint8Array } from '../platform/builtins';
import type { Slot } from '../shaders/programs';
import type { BufferContents } from './buffer-contents';
import type { BufferWrite } from './buffer-write';
import {
  cellsOf,
  fieldsOf,
  formatNumber,
  formatValues,
  pathOf,
  readScalar,
  rootOf,
  type Field,
  type Place,
} from './fields';
import type { BufferUse } from './uses';

/** So many bytes of a binding are looked at, and so many past the end of its type, where misplaced values may land. */
const LOOKED_AT = { most: 16_384, beyond: 256 };

/** For a word that no write has reached, so that it is zero, and for one that is not known. */
const UNWRITTEN = null;
const UNKNOWN = undefined;

export const hasOpenEnd = (type: DataType): boolean =>
  type.kind === 'array' ? type.count === null : type.kind === 'struct' && hasOpenEnd(type.members.at(-1)!.type);

/** Offsets count from the start of the binding. */
export class BoundData {
  readonly root: Place;
  /** The size of the binding, and of the part that is looked at. */
  readonly size: number;
  readonly length: number;
  readonly view: DataView;
  private readonly origins: (BufferWrite | null | undefined)[];
  private found: Field[] | undefined;

  constructor(
    readonly use: BufferUse,
    readonly slot: Slot,
    type: DataType,
    contents: BufferContents,
  ) {
    this.root = rootOf(type);
    this.size = use.end - use.start;
    const wanted = hasOpenEnd(type) ? Infinity : layoutOf(type).size + LOOKED_AT.beyond;
    const length = (this.length = Math.min(this.size, wanted, LOOKED_AT.most) & ~3);
    const bytes = new Uint8Array(length);
    this.view = new DataView(bytes.buffer);
    this.origins = new Array<null | undefined>(length / 4).fill(contents.isComplete ? UNWRITTEN : UNKNOWN);
    const segments = contents.within(use.start, use.start + length);
    const latest = segments[0]?.write?.time ?? Infinity;
    for (const { start, end, write } of segments) {
      const [from, to] = [start - use.start, end - use.start];
      // Pages take buffers from pools. What an earlier user has left in an output, or behind the new data, means nothing.
      const isBehind = (hasOpenEnd(type) || from >= layoutOf(type).size) && (write?.time ?? 0) < latest;
      const isLeftOver = write?.wasRead && (slot.isWritten || isBehind);
      const known = isLeftOver ? undefined : write?.copy.bytes?.subarray(start - write.start, end - write.start);
      this.origins.fill(UNKNOWN, from / 4, Math.ceil(to / 4));
      if (!known) continue;
      bytes.set(known, from);
      this.origins.fill(write, from / 4, (from + known.length) >> 2);
    }
  }

  get fields(): Field[] {
    return (this.found ??= fieldsOf(this.root, this.length));
  }

  /** Whether any of it is known to come from the page. */
  get hasWrites(): boolean {
    return this.origins.some((origin) => origin);
  }

  writeAt(offset: number): BufferWrite | undefined {
    return this.origins[offset >> 2] ?? undefined;
  }

  isKnown(offset: number): boolean {
    return this.origins[offset >> 2] !== UNKNOWN;
  }

  isUnwritten(offset: number): boolean {
    return this.origins[offset >> 2] === UNWRITTEN;
  }

  /** Whether the shader mentions a part of the variable. A struct that it copies whole counts as mentioned. */
  isUsed({ member, index, parent }: Place): boolean {
    if (!parent) return true;
    const mentions = (name: string): boolean => this.slot.stages.some(({ entryPoint }) => entryPoint.members.has(name));
    const siblings = parent.type.kind === 'struct' ? parent.type.members : [];
    const isReached = index !== undefined || mentions(member!.name) || !siblings.some(({ name }) => mentions(name));
    return isReached && this.isUsed(parent);
  }

  /** Whether the shader does this with a field. */
  has({ member }: Place, use: ValueUse): boolean {
    return this.slot.stages[0]!.wgsl.uses[use].has(member ? `.${member.name}` : this.slot.binding.name);
  }

  /** As the shader would write it, such as `light.colour`. */
  nameOf(place: Place): string {
    const { name } = this.slot.binding;
    const path = pathOf(place, name);
    return this.root.type.kind === 'struct' ? `${name}${path && `.${path}`}` : path;
  }

  /** What the shader will see in a field, or would see if its scalars were at `cells`. */
  textOf(field: Field, cells = cellsOf(field)): string {
    const textAt = (cell: number): string =>
      this.isKnown(cell) ? formatNumber(readScalar(this.view, cell, field.type.scalar)) : '?';
    return formatValues(field.type, cells.map(textAt));
  }

  /** The line of WGSL that declares a part of the variable. */
  declarationOf({ member }: Place): Declaration {
    return { role: 'declared as', module: this.slot.stages[0]!.module, span: member ?? this.slot.binding };
  }
}

import { nextNumber } from '../model/numbering';
import { Pattern } from '../model/pattern';
import type { Tracked } from '../model/objects';
import { DataSlice, Opaque } from '../model/snapshot';
import { Array, ArrayBuffer, DataView, Map, Math, Object, String } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { PLAIN, type Shape } from '../spec/shapes';

const { imul } = Math;
/** 30 bits, which JavaScript engines keep as a small integer. */
const BITS = 0x3fffffff;
/** A number within these bits is added as it is. Those above are free to mark what follows. */
const PLAIN_BITS = 0x1fffffff;

/** Each kind of value starts with a number of its own, so that two different runs of values never read the same. */
const enum Start {
  Text = 0x3ffffff0,
  OtherNumber,
  OtherValue,
  List,
  Members,
  End,
}

/** A number for each text is quicker to add than its characters, whether it is a member's name or a whole shader. */
const textIds = new Map<string, number>();
const MOST_TEXTS = { count: 10_000, characters: 2 ** 22 };
let characters = 0;

/** When there are too many, all are forgotten. No number is given twice, so their patterns are then only learnt again. */
function idOf(text: string): number {
  let id = textIds.get(text);
  if (id !== undefined) return id;
  if (textIds.size === MOST_TEXTS.count || characters > MOST_TEXTS.characters) {
    textIds.clear();
    characters = 0;
  }
  characters += text.length;
  textIds.set(text, (id = nextNumber('text')));
  return id;
}

const bitsOfNumber = new DataView(new ArrayBuffer(8));

/** The text of an `Opaque` that says all that a verdict depends on: data with its length, or an image that is always ready. */
const TELLS_ALL = /\(\d+\)$|^(ImageBitmap|ImageData|OffscreenCanvas|HTMLCanvasElement)$/;

/** A 60-bit hash of all that the browser's verdict on a call depends on. One serves many calls, so it allocates nothing. */
export abstract class Digest {
  low = 0;
  high = 0;
  /** False if the call has something that cannot be summed up, such as a number that is given as an object. */
  whole = true;
  /** An object's own verdict is still to come, so its pattern is not known yet. */
  early = false;
  /** False if an object is invalid, or in a state that the browser may object to. */
  usable = true;

  protected restart(): void {
    this.low = this.high = 1;
    this.whole = this.usable = true;
    this.early = false;
  }

  /** Only for a whole number from 0 to `BITS`. */
  addInteger(value: number): void {
    const low = imul(this.low ^ value, 0x2c1b3c6d) & BITS;
    const high = imul(this.high + value + 1, 0x297a2d39) & BITS;
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }

  addText(text: string): void {
    this.addInteger(Start.Text);
    this.addNumber(idOf(text));
  }

  addNumber(value: number): void {
    if ((value & PLAIN_BITS) === value) return this.addInteger(value);
    this.addInteger(Start.OtherNumber);
    bitsOfNumber.setFloat64(0, value);
    for (let at = 0; at < 8; at += 2) this.addInteger(bitsOfNumber.getUint16(at));
  }

  /** For a copy that `snapshot` has made. Labels are left out. */
  addValue(value: unknown, shape: Shape): void {
    if (typeof value === 'number') return this.addNumber(value);
    if (typeof value === 'string') return this.addText(value);
    if (typeof value === 'function') return void (this.whole = false);
    if (!isObject(value)) {
      this.addInteger(Start.OtherValue);
      return this.addText(String(value));
    }
    if (shape.items && Array.isArray(value)) {
      this.addInteger(Start.List);
      for (let at = 0; at < value.length; at++) this.addValue(value[at], shape.items);
      return this.addInteger(Start.End);
    }
    if ((shape.dictionary || shape.record) && Object.getPrototypeOf(value) === Object.prototype)
      return this.addMembers(value, shape);
    if (!(value instanceof Opaque)) return this.addObject(value);
    if (value instanceof DataSlice || !TELLS_ALL.test(value.text)) this.whole = false;
    else this.addText(value.text);
  }

  /** With `except`, that member is left to the caller. */
  addMembers(members: object, { dictionary }: Shape, except?: string): void {
    this.addInteger(Start.Members);
    for (const key in members) {
      const value = (members as Record<string, unknown>)[key];
      if (value === undefined || key === except || (dictionary && key === 'label')) continue;
      this.addText(key);
      this.addValue(value, dictionary?.members.get(key) ?? PLAIN);
    }
    this.addInteger(Start.End);
  }

  /** Adds how an object was made. Its state, its size and what it holds are left to the caller. */
  addPatternOf(object: Tracked): void {
    if (object.pattern) return this.addNumber(object.pattern.id);
    // One invalid object does for any other, and so does one external texture.
    if (object.created?.refused || object.type === 'GPUExternalTexture') {
      this.usable = false;
      this.addText(object.type);
    } else if (object.pending) {
      this.early = true;
    } else {
      this.addNumber((object.pattern = new Pattern()).id);
    }
  }

  /** For an object that is not data. It should be a GPU object. */
  protected abstract addObject(object: object): void;
}
